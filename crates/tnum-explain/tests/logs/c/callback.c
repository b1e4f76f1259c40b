// verdict: out-of-bounds
// because: the callback masks its index with 127
#include "common.h"

static long visit(__u64 round, struct record **record)
{
	(*record)->bytes[bpf_ktime_get_ns() & 127] = round;
	return 0;
}

SEC("socket")
int filter(struct __sk_buff *skb)
{
	struct record *record = first_record();
	if (!record)
		return 0;
	return bpf_loop(8, visit, &record, 0);
}
