// Each program fails only on a result that its call never gives.
#include "kernel.h"

extern int scx_bpf_task_cpu(const struct task_struct *) __ksym;
extern int bpf_copy_from_user_str(void *, __u32, const void *, __u64) __ksym;
extern __u32 scx_bpf_nr_cpu_ids(void) __ksym;

static long again(__u64 round, void *data) { return 0; }

SEC("tc") int rounds(void *context)
{
	long count = bpf_loop(3, again, 0, 0);

	return count < 0 ? 0 : four[count];
}

SEC("tp_btf/task_newtask") int processor(struct task_struct **arguments)
{
	long cpu = scx_bpf_task_cpu(arguments[0]);

	return cpu < 4 ? four[cpu] : 0;
}

SEC("tp_btf/task_newtask") int last_processor(void *context)
{
	long count = scx_bpf_nr_cpu_ids();

	return count <= 4 ? four[count - 1] : 0;
}

SEC("tc") int rounds_left(void *context)
{
	long count = bpf_loop(8, again, 0, 0);

	return count < 0 ? 0 : four[8 - count];
}

SEC("uprobe.s") int end_of_copy(void *context)
{
	long length = bpf_copy_from_user_str((char *)four + 31, 1, 0, 0);

	return length <= 0 ? 0 : ((volatile char *)four)[30 + length];
}
