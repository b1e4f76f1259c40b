// verdict: not-bounds
#include "../c/common.h"

SEC("xdp")
int program(struct xdp_md *context)
{
	void *data = (void *)(long)context->data, *data_end = (void *)(long)context->data_end;

	if (data + 14 > data_end)
		return 0;
	if (bpf_xdp_adjust_head(context, -4))
		return 0;
#ifdef MENDED
	data = (void *)(long)context->data;
	data_end = (void *)(long)context->data_end;
	if (data + 14 > data_end)
		return 0;
#endif
	return *(__u8 *)data == 1;
}
