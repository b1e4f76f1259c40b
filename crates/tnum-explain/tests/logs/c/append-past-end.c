// verdict: out-of-bounds
// because: the check uses the size of the whole record
#include "common.h"

SEC("socket")
int filter(struct __sk_buff *skb)
{
	struct record *record = first_record();
	__u64 start = skb->mark & 127, count = skb->priority & 127;

	if (!record || skb->protocol != bpf_htons(0x0800))
		return 0;
	if (start + count > sizeof *record)
		return 0;
	bpf_probe_read_kernel(record->bytes + start, count, 0);
	return 0;
}
