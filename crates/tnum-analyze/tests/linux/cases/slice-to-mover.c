// A slice of the packet goes to a call that may move the packet before it uses the slice.
#include "kernel.h"

__noinline int grow(struct __sk_buff *packet, int *word)
{
	bpf_skb_change_head(packet, 1000, 0);
	return *NEEDED(word) = 1;
}

SEC("tc") int mistake(struct __sk_buff *packet)
{
	struct bpf_dynptr view;

	bpf_dynptr_from_skb(packet, 0, &view);
	return grow(packet, NEEDED(bpf_dynptr_slice_rdwr(&view, 0, 0, 4)));
}
