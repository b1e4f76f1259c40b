// An untested result goes to a parameter that must not be NULL.
#include "kernel.h"
struct task_struct *bpf_task_from_pid(int pid) __ksym;
#define __trusted __attribute__((btf_decl_tag("arg:trusted")))
__noinline int g(struct task_struct *t __trusted)
{
	t = bpf_task_acquire(t);
	if (t)
		bpf_task_release(t);
	return 0;
}
SEC("tp_btf/task_newtask") int p(void *ctx)
{
	struct task_struct *t = bpf_task_from_pid(12345);
	g(t); /* not tested yet */
	if (t)
		bpf_task_release(t);
	return 0;
}
char LICENSE[] SEC("license") = "GPL";
