// verdict: out-of-bounds
// because: the loop runs one round too many
#include "common.h"

SEC("socket")
int filter(struct __sk_buff *skb)
{
	struct record *record = first_record();
	if (!record)
		return 0;
#pragma nounroll
	for (int i = 90; i <= 100; i++)
		if (record->bytes[i] == (__u8)skb->mark)
			return i;
	return 0;
}
