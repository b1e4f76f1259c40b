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
#ifdef MENDED
	__u64 time = 0;
#else
	__u64 time;
#endif

	if (x == 6)
		time = bpf_ktime_get_ns();
	return hidden(x) == 6 ? time : 0;
}
