// verdict: safe-on-path
#include "../c/common.h"

SEC("xdp")
int program(struct xdp_md *context)
{
	void *data = (void *)(long)context->data, *data_end = (void *)(long)context->data_end;

	if (data + 14 > data_end)
		return 0;
	__u64 length = *(__u16 *)(data + 12);

#ifdef MENDED
	__u64 offset = length;
	asm volatile("" : "+r"(offset));
	if (offset > 16383)
		return 0;
	void *p = data + 14 + offset;
	asm volatile("" : "+r"(p));
	if (p + 1 > data_end)
		return 0;
	return *(__u8 *)p == 1;
#else
	__u8 *next = data + 14 + length;

	if ((void *)(next + 1) > data_end)
		return 0;
	return *next == 1;
#endif
}
