// verdict: not-bounds
#include "../c/common.h"

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, 4096);
} events SEC(".maps");

SEC("socket")
int program(struct __sk_buff *skb)
{
	__u64 *event = bpf_ringbuf_reserve(&events, 8, 0);

	if (!event)
		return 0;
	if (skb->mark) {
#ifdef MENDED
		bpf_ringbuf_discard(event, 0);
#endif
		return 0;
	}
	bpf_ringbuf_submit(event, 0);
	return 0;
}
