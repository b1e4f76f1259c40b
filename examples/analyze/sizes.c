// Two XDP programs that count IPv4 packets by their size. `count` has a bug, which `count_fixed`
// mends. The script `build` makes sizes.o from this file.
#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/ip.h>
#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

struct histogram {
	__u64 packets[100];
};

struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct histogram);
} sizes SEC(".maps");

static __always_inline int count_up_to(struct xdp_md *ctx, __u32 longest)
{
	struct iphdr *ip = (void *)(long)ctx->data + sizeof(struct ethhdr);
	__u32 key = 0;
	struct histogram *histogram = bpf_map_lookup_elem(&sizes, &key);

	if (!histogram || (void *)(ip + 1) > (void *)(long)ctx->data_end)
		return XDP_PASS;
	__u32 size = bpf_ntohs(ip->tot_len);
	if (size <= longest)
		histogram->packets[size / 15]++;
	return XDP_PASS;
}

SEC("xdp")
int count(struct xdp_md *ctx)
{
	return count_up_to(ctx, 1500);
}

SEC("xdp")
int count_fixed(struct xdp_md *ctx)
{
	return count_up_to(ctx, 1499);
}

char LICENSE[] SEC("license") = "Dual MIT/GPL";
