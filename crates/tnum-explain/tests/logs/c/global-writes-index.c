// verdict: unknown
// because: the log does not show what the global function writes
#include "common.h"

__noinline int adjust(__u64 *index)
{
	if (index)
		*index /= 2;
	return 0;
}

SEC("socket")
int filter(struct __sk_buff *skb)
{
	struct record *record = first_record();
	__u64 index = skb->len & 63;

	if (!record)
		return 0;
	adjust(&index);
	return record->bytes[index & 255];
}
