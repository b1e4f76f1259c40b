// One mistake each, for the advice that goes with it.
#include "common.h"

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, 4096);
} ring SEC(".maps");

SEC("tc") int unsafe_null(void *skb) { return FIND(hash)->bytes[0]; }
SEC("tc") int unsafe_index(struct __sk_buff *skb) { return READ(skb->mark & 31); }
SEC("xdp") int unsafe_unchecked(struct xdp_md *xdp) { return DATA(xdp)[12]; }

SEC("tc") int unsafe_constant(void *skb)
{
	volatile __u64 *value = (void *)FIND(hash);

	return value ? value[2] : 0;
}

SEC("tc") int unsafe_too_wide(struct __sk_buff *skb)
{
	char *value = (void *)FIND(hash);

	return value ? bpf_probe_read_kernel(value + (skb->mark & 1), 32, 0) : 0;
}

SEC("tc") int unsafe_size(struct __sk_buff *skb)
{
	void *value = FIND(hash);

	return value ? bpf_probe_read_kernel(value, skb->mark & 31, 0) : 0;
}

SEC("xdp") int unsafe_trailer(struct xdp_md *xdp)
{
	return DATA(xdp) + 14 > END(xdp) ? 0 : END(xdp)[-20];
}

SEC("xdp") int unsafe_moved(struct xdp_md *xdp)
{
	volatile char *data = DATA(xdp);

	if (data + 1 > END(xdp))
		return 0;
	bpf_xdp_adjust_head(xdp, 4);
	return *data;
}

SEC("tc") int unsafe_released(void *skb)
{
	volatile char *record = bpf_ringbuf_reserve(&ring, 8, 0);

	if (!record)
		return 0;
	bpf_ringbuf_submit((void *)record, 0);
	return *record;
}
