// The pointer walks any distance from a field.
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>
struct task_struct { int pid; char comm[16]; struct task_struct *real_parent; } __attribute__((preserve_access_index));
long sum;
SEC("tp_btf/sys_enter") int p(__u64 *ctx)
{
	char *s = bpf_get_current_task_btf()->comm;
	for (__u64 n = ctx[1]; n; n--) /* s[i] is `unknown` */
		sum += *s++;
	return 0;
}
char LICENSE[] SEC("license") = "GPL";
