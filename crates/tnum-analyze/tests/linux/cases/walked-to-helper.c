// A helper takes a pointer for which nothing vouches.
#include "kernel.h"

SEC("tp_btf/task_newtask") int assumes(struct task_struct **arguments)
{
	return bpf_get_task_stack(arguments[0]->last_wakee, (void *)four, sizeof(four), 0);
}
