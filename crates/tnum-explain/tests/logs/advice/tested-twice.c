// verdict: safe-on-path
#include "../c/common.h"

// Stands for the code between two tests, in which the compiler loses sight of the first.
static __always_inline __u32 hidden(__u32 value)
{
	asm volatile("" : "+r"(value));
	return value;
}

SEC("socket")
int program(struct __sk_buff *skb)
{
	__u32 x = skb->mark;
	struct record *p = 0;

	if (x == 6) {
		p = first_record();
		if (!p)
			return 0;
	}
#ifdef MENDED
	asm volatile("" : "+r"(x));
#endif
	if (hidden(x) != 6)
		return 0;
#ifdef MENDED
	if (!p)
		return 0;
#endif
	return *(volatile __u32 *)&p->length;
}
