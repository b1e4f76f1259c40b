#include "../c/common.h"

SEC("socket")
int filter(struct __sk_buff *skb)
{
	struct record *record = first_record();
	__u32 length = skb->len;

	if (!record || length >= 1500)
		return 0;
	__u64 index = length / (15 + (skb->mark & 3));
	asm volatile("" : "+r"(index));
	if (index > 99)
		return 0;
	record->bytes[index]++;
	return 0;
}
