// Each program fails only if memory changes between two loads.
#include "kernel.h"

struct { __uint(type, 33); __uint(map_flags, BPF_F_MMAPABLE); __uint(max_entries, 1); } arena SEC(".maps");
volatile unsigned __attribute__((address_space(1))) place SEC(".addr_space.1");

SEC("syscall") int in_arena(void *context)
{
	return place < 4 ? four[place] : 0;
}

SEC("tp_btf/sys_enter") int in_kernel(void *context)
{
	struct task_struct *task = bpf_get_current_task_btf();

	if (task->real_parent->policy >= 4)
		return 0;
	asm volatile("" ::: "memory");
	return four[task->real_parent->policy];
}
