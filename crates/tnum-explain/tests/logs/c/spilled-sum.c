// verdict: safe-on-path
// cpu: v2
// because: part of a checked sum is no greater than the sum
#include "common.h"

SEC("socket")
int filter(struct __sk_buff *skb)
{
	struct record *record = first_record();
	__u64 a = bpf_ktime_get_ns() & 63, b = bpf_ktime_get_ns() & 63;
	__u64 c = bpf_ktime_get_ns() & 63, d = bpf_ktime_get_ns() & 63;
	__u64 e = bpf_ktime_get_ns() & 63, f = bpf_ktime_get_ns() & 63;

	if (!record || a + b + c > 99)
		return 0;
	if (bpf_ktime_get_ns() & 1)
		record->length = d * e + f;
	else if (d > e)
		return f;
	return record->bytes[a + c];
}
