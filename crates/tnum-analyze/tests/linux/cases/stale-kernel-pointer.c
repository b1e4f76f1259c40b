// A pointer from a released task goes to a kfunc after the program may have slept.
#include "kernel.h"
struct task_struct *bpf_task_from_pid(int pid) __ksym;
long buf;
SEC("lsm.s/file_open") int p(void *ctx)
{
	struct task_struct *t = bpf_task_from_pid(77);
	if (!t)
		return 0;
	struct task_struct *parent = t->real_parent;
	bpf_task_release(t);
	bpf_copy_from_user(&buf, 8, 0); /* may sleep; nothing keeps parent alive */
	t = bpf_task_acquire(parent);
	if (t)
		bpf_task_release(t);
	return 0;
}
char LICENSE[] SEC("license") = "GPL";
