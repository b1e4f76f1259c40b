// A global function may write to a buffer, but this one does not.
#include "kernel.h"

__noinline int get(const int *number) { return *NEEDED(number); }

SEC("tp_btf/task_newtask") int right(struct task_struct **arguments)
{
	return get(&arguments[0]->pid);
}
