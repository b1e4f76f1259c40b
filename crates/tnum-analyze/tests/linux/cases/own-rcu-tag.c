// Only the kernel's tags can vouch for a field.
#include "kernel.h"

struct task_struct___tagged {
	struct task_struct TAG(rcu) *last_wakee;
} __attribute__((preserve_access_index));

SEC("tp_btf/task_newtask") int mistake(struct task_struct___tagged **arguments)
{
	bpf_task_release(NEEDED(bpf_task_acquire(NEEDED(arguments[0]->last_wakee))));
	return 0;
}
