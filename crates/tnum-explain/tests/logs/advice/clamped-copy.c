// verdict: safe-on-path
#include "../c/common.h"

#ifdef MENDED
__u8 buffer[512];
#else
__u8 buffer[256];
#endif

SEC("socket")
int program(struct __sk_buff *skb)
{
	__u64 offset = skb->mark, size = skb->len;

	if (offset > 255 || size == 0)
		return 0;
	if (size > 256)
		size = 256;
	if (offset + size > 256)
		return 0;
#ifdef MENDED
	__u64 bytes = size;
	bytes -= 1;
	asm volatile("" : "+r"(bytes));
	if (bytes > 255)
		return 0;
	asm volatile("" : "+r"(bytes));
	bytes += 1;
	return bpf_skb_load_bytes(skb, 0, buffer + offset, bytes);
#else
	return bpf_skb_load_bytes(skb, 0, buffer + offset, size);
#endif
}
