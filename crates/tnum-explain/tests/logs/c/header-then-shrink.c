// verdict: out-of-bounds
// because: 34 bytes are checked, and 20 may be left
#include "common.h"

SEC("xdp")
int parse(struct xdp_md *context)
{
	__u8 *data = (__u8 *)(long)context->data;
	__u8 *end = (__u8 *)(long)context->data_end;
	if (data + 34 > end || data[12] != 8)
		return XDP_PASS;
	if (bpf_xdp_adjust_head(context, 14))
		return XDP_DROP;
	data = (__u8 *)(long)context->data;
	return data[22] == 6 ? XDP_DROP : XDP_PASS;
}
