// Linux 6.12 accepts this, and hands global data to its allocator.
#include "kernel.h"

struct bpf_cpumask { long bits; };
extern struct bpf_cpumask *bpf_cpumask_acquire(struct bpf_cpumask *) __ksym;
extern void bpf_cpumask_release(struct bpf_cpumask *) __ksym;

long bytes[256];

SEC("tp_btf/task_newtask") int mistake(void *context)
{
	bpf_cpumask_release(bpf_cpumask_acquire((void *)bytes));
	return 0;
}
