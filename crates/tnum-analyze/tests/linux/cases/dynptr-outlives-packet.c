// A dynptr ends with the socket buffer that it is to.
#include "kernel.h"

extern void bpf_kfree_skb(struct sk_buff *) __ksym;

struct sk_buff TAG(kptr) *held;

SEC("struct_ops") int mistake(void *context)
{
	struct sk_buff *packet = NEEDED(bpf_kptr_xchg(&held, 0));
	struct bpf_dynptr view;

	bpf_dynptr_from_skb((void *)packet, 0, &view);
	bpf_kfree_skb(packet);
	return bpf_dynptr_read((void *)four, 8, &view, 0, 0);
}
