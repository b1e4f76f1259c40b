// With interrupts off, what RCU frees stays alive.
#include "kernel.h"

extern void bpf_local_irq_save(unsigned long *) __ksym;
extern void bpf_local_irq_restore(unsigned long *) __ksym;

struct task_struct TAG(kptr) *held;

SEC("syscall") int right(void *context)
{
	unsigned long flags;

	bpf_local_irq_save(&flags);
	struct task_struct *task = held;
	if (task)
		task = bpf_task_acquire(task);
	bpf_local_irq_restore(&flags);
	bpf_task_release(NEEDED(task));
	return 0;
}
