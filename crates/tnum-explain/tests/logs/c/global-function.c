// verdict: out-of-bounds
// because: a global function is verified for any argument
#include "common.h"

__noinline int pick(struct record *record, __u64 index)
{
	if (!record || index > 100)
		return 0;
	return record->bytes[index];
}

SEC("socket")
int filter(struct __sk_buff *skb)
{
	struct record *record = first_record();
	return pick(record, skb->len);
}
