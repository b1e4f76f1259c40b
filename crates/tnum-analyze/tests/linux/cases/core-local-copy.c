// A relocated field of a copy on the stack lies outside the frame.
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>
struct task_struct { int pid; char comm[16]; struct task_struct *real_parent; } __attribute__((preserve_access_index));
SEC("raw_tp/sys_enter") int p(void *ctx)
{
	struct task_struct t;
	bpf_probe_read_kernel(&t, sizeof t, (void *)bpf_get_current_task());
	return t.pid; /* relocated to an offset above 1000 */
}
char LICENSE[] SEC("license") = "GPL";
