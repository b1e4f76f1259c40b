// The context is given to a helper as a socket.
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>
struct { __uint(type, BPF_MAP_TYPE_SK_STORAGE); __uint(map_flags, BPF_F_NO_PREALLOC); __type(key, int); __type(value, long); } m SEC(".maps");
SEC("sockops") int p(struct bpf_sock_ops *ctx)
{
	long *v = bpf_sk_storage_get(&m, ctx, 0, 1); /* should be ctx->sk */
	if (v)
		*v = 1;
	return 1;
}
char LICENSE[] SEC("license") = "GPL";
