// A witness may use only results that a helper can give.
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>
struct { __uint(type, BPF_MAP_TYPE_ARRAY); __uint(max_entries, 1); __type(key, int); __type(value, char[64]); } m SEC(".maps");
SEC("raw_tp/sys_enter") int p(__u64 *ctx)
{
	int k = 0;
	char *v = bpf_map_lookup_elem(&m, &k);
	if (!v)
		return 0;
	long n = bpf_probe_read_kernel_str(v, 64, (void *)ctx[0]);
	if (n < 0)
		return 0;
	v[n - 1] = '/'; /* success is "strictly positive" */
	return 0;
}
char LICENSE[] SEC("license") = "GPL";
