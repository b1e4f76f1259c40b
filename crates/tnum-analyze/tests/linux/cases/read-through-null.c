// A guarded load through NULL gives 0.
#include "kernel.h"

SEC("fentry/wake_up_new_task") int right(struct task_struct **arguments)
{
	struct task_struct *task = arguments[0], *copy = task;

	HIDE(copy);
	return copy ? 0 : four[task->policy];
}
