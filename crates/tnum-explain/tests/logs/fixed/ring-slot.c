#include "../c/common.h"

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
	__u64 index = next % 100;
	asm volatile("" : "+r"(index));
	if (index > 99)
		return 0;
	record->bytes[index] = skb->protocol;
	return 0;
}
