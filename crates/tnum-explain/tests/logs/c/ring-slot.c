// verdict: safe-on-path
// because: the remainder is below 100
#include "common.h"

SEC("socket")
int filter(struct __sk_buff *skb)
{
	struct record *record = first_record();
	__u32 next;

	if (!record)
		return 0;
	next = record->length + 1;
	if (skb->mark == 1)
		next += skb->len;
	record->length = next;
	record->bytes[next % 100] = skb->protocol;
	return 0;
}
