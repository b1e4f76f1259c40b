// verdict: not-bounds
#include "../c/common.h"

struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, __u8[300]);
} scratch SEC(".maps");

static __noinline int tail(struct __sk_buff *skb)
{
	__u8 bytes[300];

	return bpf_skb_load_bytes(skb, 300, bytes, 300);
}

SEC("socket")
int program(struct __sk_buff *skb)
{
#ifdef MENDED
	__u32 key = 0;
	__u8 *bytes = bpf_map_lookup_elem(&scratch, &key);

	if (!bytes)
		return 0;
#else
	__u8 bytes[300];

#endif
	return bpf_skb_load_bytes(skb, 0, bytes, 300) + tail(skb);
}
