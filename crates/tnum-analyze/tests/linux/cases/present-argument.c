// BTF does not promise that an argument is there.
#include "kernel.h"

SEC("tp_btf/task_newtask") int assumes(struct task_struct **arguments)
{
	return arguments[0]->pid;
}
