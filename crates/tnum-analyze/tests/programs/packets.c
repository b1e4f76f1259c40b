// Packets and contexts.
#include "common.h"

MAP(programs, BPF_MAP_TYPE_PROG_ARRAY, int);

SEC("xdp") int safe_walk_to_the_end(struct xdp_md *xdp)
{
	volatile char *at = DATA(xdp), *end = END(xdp);

	while (at + 2 <= end && at[0])
		at += 2 + (at[1] & 63);
	return at < end ? *at : 0;
}

SEC("xdp") int unsafe_walk_past_the_end(struct xdp_md *xdp)
{
	volatile char *at = DATA(xdp), *end = END(xdp);

	while (at + 1 <= end && at[0] && at[1])
		at += 2;
	return 0;
}

SEC("xdp") int safe_last_byte(struct xdp_md *xdp)
{
	return END(xdp) - DATA(xdp) > 0 ? END(xdp)[-1] : 0;
}

SEC("xdp") int safe_metadata(struct xdp_md *xdp)
{
	volatile char *metadata = (char *)(long)xdp->data_meta;

	return metadata + 4 <= DATA(xdp) ? metadata[3] : 0;
}

SEC("xdp") int unknown_metadata_through_packet(struct xdp_md *xdp)
{
	return (char *)(long)xdp->data_meta + 4 <= DATA(xdp) ? DATA(xdp)[-4] : 0;
}

SEC("tc") int safe_after_pull(struct __sk_buff *skb)
{
	return bpf_skb_pull_data(skb, 64) ? 0 : DATA(skb)[63];
}

SEC("tc") int unsafe_after_move(struct __sk_buff *skb)
{
	volatile char *data = DATA(skb);

	if (data + 8 > END(skb))
		return 0;
	bpf_skb_pull_data(skb, 0);
	return *data;
}

SEC("tc") int unknown_buffer_in_moved_packet(struct __sk_buff *skb)
{
	return DATA(skb) + 8 > END(skb) ? 0 : bpf_skb_store_bytes(skb, 8, (void *)DATA(skb), 8, 0);
}

SEC("tc") int unknown_helper_of_another_context(struct __sk_buff *skb)
{
	return bpf_xdp_adjust_head((void *)skb, 0) ? 0 : *DATA(skb);
}

static __noinline int hand_over(struct xdp_md *xdp)
{
	bpf_tail_call(xdp, &programs, 0);
	return xdp->ingress_ifindex & 1;
}

// The next program returns to this one, and may have shrunk the packet.
SEC("xdp") int unsafe_after_tail_call_in_callee(struct xdp_md *xdp)
{
	volatile char *data = DATA(xdp);

	return data + 8 <= END(xdp) && hand_over(xdp) ? *data : 0;
}

SEC("xdp") int safe_after_own_tail_call(struct xdp_md *xdp)
{
	volatile char *data = DATA(xdp);

	if (data + 8 > END(xdp))
		return 0;
	bpf_tail_call(xdp, &programs, 0);
	return *data;
}

SEC("cgroup_skb/ingress") int unsafe_store_to_read_only_packet(struct __sk_buff *skb)
{
	return DATA(skb) + 1 > END(skb) ? 0 : (*DATA(skb) = 1);
}

// Both ends are null if the message has not been pulled in.
SEC("sk_msg") int unknown_when_packet_is_null(struct sk_msg_md *message)
{
	return message->data ? 0 : READ(message->size);
}

unsigned long long load_byte(void *skb, unsigned long long offset) asm("llvm.bpf.load.byte");

SEC("socket") int safe_absolute_load(struct __sk_buff *skb)
{
	return READ(load_byte(skb, 9) >> 4);
}

SEC("socket") int unsafe_absolute_load(struct __sk_buff *skb)
{
	return READ(load_byte(skb, 9) >> 3);
}

SEC("xdp") int unsafe_past_context(struct xdp_md *xdp)
{
	return ((volatile __u32 *)xdp)[6];
}

SEC("raw_tp/x") int safe_context_loaded_twice(volatile __u64 *arguments)
{
	struct value *value = FIND(hash);

	return value && arguments[1] < 16 ? value->bytes[arguments[1]] : 0;
}

// The helper writes the field, though it is not given the context.
SEC("cgroup/getsockopt") int unknown_field_changes_behind_call(struct bpf_sockopt *option)
{
	volatile __u32 *result = (__u32 *)&option->retval;

	if (*result > 15)
		return 1;
	bpf_set_retval(4096);
	return READ(*result);
}
