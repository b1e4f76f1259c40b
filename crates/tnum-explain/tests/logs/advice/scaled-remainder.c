// verdict: safe-on-path
#include "../c/common.h"

__u64 slots[6];

SEC("socket")
int program(struct __sk_buff *skb)
{
	__u32 slot = skb->len % 6;

#ifdef MENDED
	__u64 index = slot;
	asm volatile("" : "+r"(index));
	if (index > 5)
		return 0;
	return slots[index];
#else
	return slots[slot];
#endif
}
