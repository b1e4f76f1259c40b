// verdict: safe-on-path
// because: three times the index is below 300
#include "common.h"

static __noinline __u64 cost(__u64 index, __u64 weight)
{
	return index * 3 + weight;
}

SEC("socket")
int filter(struct __sk_buff *skb)
{
	struct record *record = first_record();
	__u64 index = skb->mark & 255;

	if (!record || cost(index, skb->priority & 7) >= 300)
		return 0;
	return record->bytes[index];
}
