// The loader picks one table, and only `yield` may be given NULL.
#include "kernel.h"

struct sched_ext_ops { _Bool (*core_sched_before)(void *, void *), (*yield)(void *, void *); };

SEC("struct_ops") int both(struct task_struct **arguments)
{
	return arguments[1]->pid;
}

SEC("?.struct_ops.link") struct sched_ext_ops first = { .core_sched_before = (void *)both };
SEC("?.struct_ops.link") struct sched_ext_ops second = { .yield = (void *)both };
