// verdict: out-of-bounds
// because: the event has 24 bytes
#include "common.h"

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, 4096);
} events SEC(".maps");

SEC("socket")
int filter(struct __sk_buff *skb)
{
	__u8 *event = bpf_ringbuf_reserve(&events, 24, 0);

	if (!event)
		return 0;
	event[skb->len & 31] = 1;
	bpf_ringbuf_submit(event, 0);
	return 0;
}
