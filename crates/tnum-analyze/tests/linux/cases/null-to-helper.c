// An untested kptr goes to a kfunc.
#include "kernel.h"
struct task_struct *bpf_task_from_pid(int pid) __ksym;
struct v { struct task_struct __kptr *t; };
struct { __uint(type, BPF_MAP_TYPE_ARRAY); __uint(max_entries, 1); __type(key, int); __type(value, struct v); } m SEC(".maps");
SEC("tp_btf/task_newtask") int p(void *ctx)
{
	int k = 0;
	struct v *v = bpf_map_lookup_elem(&m, &k);
	if (!v)
		return 0;
	struct task_struct *t = bpf_task_acquire(v->t); /* the slot starts as NULL */
	if (t)
		bpf_task_release(t);
	return 0;
}
char LICENSE[] SEC("license") = "GPL";
