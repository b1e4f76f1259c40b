// The compiler makes one call of two that differ in their size.
#include "kernel.h"

SEC("tc") int right(struct __sk_buff *packet)
{
	int is_long = packet->mark;
	__u32 size = is_long ? 40 : 20;
	struct bpf_dynptr view;

	HIDE(size);
	bpf_dynptr_from_skb(packet, 0, &view);
	volatile char *header = NEEDED(bpf_dynptr_slice_rdwr(&view, 14, 0, size));
	return is_long ? header[39] : header[19];
}
