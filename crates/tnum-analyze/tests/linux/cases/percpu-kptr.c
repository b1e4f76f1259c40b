// A per-CPU kptr holds a pointer, and no number.
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>
struct val { long b; };
struct e { struct val __attribute__((btf_type_tag("percpu_kptr"))) *pc; };
struct { __uint(type, BPF_MAP_TYPE_ARRAY); __uint(max_entries, 1); __type(key, int); __type(value, struct e); } m SEC(".maps");
long out;
struct val keep_type;
SEC("fentry/do_sys_openat2") int p(void *ctx)
{
	int k = 0;
	struct e *e = bpf_map_lookup_elem(&m, &k);
	struct val *pc = e ? e->pc : 0;
	if (pc)
		out = ((struct val *)bpf_this_cpu_ptr(pc))->b;
	return 0;
}
char LICENSE[] SEC("license") = "GPL";
