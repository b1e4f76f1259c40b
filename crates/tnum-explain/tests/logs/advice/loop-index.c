// verdict: safe-on-path
#include "../c/common.h"

__u64 slots[6];

static long visit(__u32 round, void *unused)
{
#ifdef MENDED
	__u64 index = round;
	asm volatile("" : "+r"(index));
	if (index > 5)
		return 0;
	slots[index]++;
#else
	slots[round]++;
#endif
	return 0;
}

SEC("socket")
int program(struct __sk_buff *skb)
{
	return bpf_loop(6, visit, 0, 0);
}
