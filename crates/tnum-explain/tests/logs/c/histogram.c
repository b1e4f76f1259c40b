// verdict: safe-on-path
// because: 1499 / 15 is 99
#include "common.h"

SEC("socket")
int filter(struct __sk_buff *skb)
{
	struct record *record = first_record();
	__u32 length = skb->len;

	if (!record || length >= 1500)
		return 0;
	record->bytes[length / (15 + (skb->mark & 3))]++;
	return 0;
}
