// verdict: out-of-bounds
#include "../c/common.h"

SEC("xdp")
int program(struct xdp_md *context)
{
	void *data = (void *)(long)context->data, *data_end = (void *)(long)context->data_end;

	if (data + 14 > data_end)
		return 0;
#ifdef MENDED
	void *p = data + 26;
	asm volatile("" : "+r"(p));
	if (p + 4 > data_end)
		return 0;
	return *(__u32 *)p == 1;
#else
	return *(__u32 *)(data + 26) == 1;
#endif
}
