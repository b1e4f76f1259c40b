// verdict: safe-on-path
#include "../c/common.h"

__be32 copy[16];

SEC("xdp")
int program(struct xdp_md *context)
{
	void *data = (void *)(long)context->data, *data_end = (void *)(long)context->data_end;

	if (data + 14 > data_end)
		return 0;
	__u64 length = (*(__u8 *)data & 60) + 4;

	if (data + length > data_end)
		return 0;
#ifdef MENDED
	if (bpf_xdp_load_bytes(context, 0, copy, length))
		return 0;
	return bpf_csum_diff(0, 0, copy, length, 0) == 1;
#else
	return bpf_csum_diff(0, 0, data, length, 0) == 1;
#endif
}
