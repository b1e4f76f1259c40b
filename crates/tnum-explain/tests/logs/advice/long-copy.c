// verdict: out-of-bounds
#include "../c/common.h"

SEC("socket")
int program(struct __sk_buff *skb)
{
	struct record *record = first_record();

	if (!record)
		return 0;
	__u32 length = (skb->len & 255) + 1;

#ifdef MENDED
	__u64 size = length;
	size -= 1;
	asm volatile("" : "+r"(size));
	if (size > 99)
		return 0;
	asm volatile("" : "+r"(size));
	size += 1;
	return bpf_skb_load_bytes(skb, 0, record->bytes, size);
#else
	return bpf_skb_load_bytes(skb, 0, record->bytes, length);
#endif
}
