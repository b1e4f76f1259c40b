// For the verifier, a pointer that is loaded from a variable is a number.
#include "kernel.h"

extern struct task_struct *some_task __ksym;

SEC("tp_btf/task_newtask") int mistake(void *context)
{
	return some_task->pid;
}
