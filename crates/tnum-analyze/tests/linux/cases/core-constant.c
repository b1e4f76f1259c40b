// A constant that equals a relocated offset is still that constant.
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>
#include <bpf/bpf_core_read.h>
struct { __uint(type, BPF_MAP_TYPE_ARRAY); __uint(max_entries, 1); __type(key, int); __type(value, char[64]); } m SEC(".maps");
struct task_struct { int pid; char comm[16]; struct task_struct *real_parent; } __attribute__((preserve_access_index));
int out;
static __noinline int off(void) { return bpf_core_field_offset(struct task_struct, pid); }
SEC("raw_tp/sys_enter") int p(void *ctx)
{
	int k = 0;
	char *v = bpf_map_lookup_elem(&m, &k);
	if (!v)
		return 0;
	if (bpf_core_field_offset(struct task_struct, pid) == 4096)
		out = off();
	asm volatile("%0 += 4096" : "+r"(v)); /* no relocation here */
	*v = 1;
	return 0;
}
char LICENSE[] SEC("license") = "GPL";
