// libbpf refuses this object, and does not make the address NULL.
#include "kernel.h"

extern const int runqueues __ksym;

SEC("tp_btf/sched_switch") int mistake(void *context)
{
	return *(int *)bpf_this_cpu_ptr(&runqueues);
}
