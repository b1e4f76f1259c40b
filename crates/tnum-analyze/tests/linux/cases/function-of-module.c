// A module's function need not have the prototype of the kernel's own.
#include "kernel.h"

SEC("fentry/other:wake_up_new_task") int assumes(struct task_struct **arguments)
{
	return arguments[0]->pid;
}
