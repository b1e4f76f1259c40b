// verdict: out-of-bounds
// because: the first byte of the payload is read, and only the header is checked
#include "common.h"

SEC("xdp")
int parse(struct xdp_md *context)
{
	__u8 *data = (__u8 *)(long)context->data;
	__u8 *end = (__u8 *)(long)context->data_end;
	if (data + 34 > end || data[12] != 8 || data[13] != 0)
		return XDP_PASS;
	__u8 *udp = data + 14 + (data[14] & 15) * 4;

	if (data[23] != 17 || udp + 8 > end)
		return XDP_PASS;
	return udp[8] == 53 ? XDP_DROP : XDP_PASS;
}
