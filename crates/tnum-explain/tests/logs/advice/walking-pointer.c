// verdict: safe-on-path
#include "../c/common.h"

__u8 array[64];

SEC("socket")
int program(struct __sk_buff *skb)
{
	__u64 start = skb->len & 63, count = (skb->mark & 31) + 1, sum = 0;

	if (start + count > 64)
		return 0;
#ifdef MENDED
	for (__u64 i = 0; i < count; i++) {
		__u64 index = start + i;
		asm volatile("" : "+r"(index));
		if (index >= sizeof(array) / sizeof(array[0]))
			return 0;
		sum += array[index];
	}
#else
	for (__u8 *next = array + start; count--; next++)
		sum += *next;
#endif
	return sum;
}
