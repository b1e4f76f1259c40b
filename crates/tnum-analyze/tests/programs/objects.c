// The lives of kernel objects and of allocated ones, and the kfuncs that take them.
#include "common.h"
#include <bpf/bpf_core_read.h>

#define TAG(text) __attribute__((btf_decl_tag(text)))
#define KPTR __attribute__((btf_type_tag("kptr")))
#define OWN_TYPE(type) bpf_core_type_id_local(type)

struct task_struct {
	int pid;
	struct task_struct *real_parent, *last_wakee;
} __attribute__((preserve_access_index));

struct bpf_list_head { __u64 opaque[2]; };
struct bpf_list_node { __u64 opaque[3]; };
struct bpf_iter_task { __u64 opaque[3]; };
struct bpf_cpumask { __u64 bits; };

struct job {
	struct bpf_list_node node;
	long cost;
};

struct shelf {
	struct task_struct KPTR *task;
	struct bpf_spin_lock lock;
	struct bpf_list_head jobs TAG("contains:job:node");
	long count;
};

MAP(shelves, BPF_MAP_TYPE_ARRAY, struct shelf);

extern struct task_struct *bpf_task_from_pid(int) __ksym;
extern struct task_struct *bpf_task_acquire(struct task_struct *) __ksym;
extern void bpf_task_release(struct task_struct *) __ksym;
extern void bpf_rcu_read_lock(void) __ksym;
extern void bpf_rcu_read_unlock(void) __ksym;
extern void *bpf_obj_new_impl(__u64, void *) __ksym;
extern void bpf_obj_drop_impl(void *, void *) __ksym;
extern int bpf_list_push_back_impl(struct bpf_list_head *, struct bpf_list_node *, void *, __u64) __ksym;
extern struct bpf_list_node *bpf_list_pop_front(struct bpf_list_head *) __ksym;
extern int bpf_iter_task_new(struct bpf_iter_task *, struct task_struct *, unsigned) __ksym;
extern struct task_struct *bpf_iter_task_next(struct bpf_iter_task *) __ksym;
extern void bpf_iter_task_destroy(struct bpf_iter_task *) __ksym;
extern struct bpf_cpumask *bpf_cpumask_create(void) __ksym;
extern void bpf_cpumask_set_cpu(__u32, struct bpf_cpumask *) __ksym;
extern void bpf_cpumask_release(struct bpf_cpumask *) __ksym;
extern int bpf_dynptr_from_xdp(struct xdp_md *, __u64, struct bpf_dynptr *) __ksym;
extern void *bpf_dynptr_slice(const struct bpf_dynptr *, __u32, void *, __u32) __ksym;
extern void bpf_throw(__u64) __ksym;
extern struct task_struct *not_in_the_table(void) __ksym;

#define NEW_JOB ((struct job *)bpf_obj_new_impl(OWN_TYPE(struct job), 0))
#define NEEDED(pointer) ({ __auto_type needed = (pointer); if (!needed) return 0; needed; })
#define SHELF NEEDED((struct shelf *)FIND(shelves))
#define USE(task) bpf_task_release(NEEDED(bpf_task_acquire(task)))

volatile long sink;

SEC("tp_btf/x") int safe_reference(void *context)
{
	struct task_struct *task = NEEDED(bpf_task_from_pid(1));

	sink = task->pid;
	bpf_task_release(task);
	return 0;
}

SEC("tp_btf/x") int unsafe_use_after_release(void *context)
{
	struct task_struct *task = NEEDED(bpf_task_from_pid(1));

	bpf_task_release(task);
	return task->pid;
}

SEC("tp_btf/x") int unsafe_release_without_reference(void *context)
{
	bpf_task_release(bpf_get_current_task_btf());
	return 0;
}

SEC("tp_btf/x") int unknown_pointer_that_nothing_keeps(void *context)
{
	USE(bpf_get_current_task_btf()->last_wakee);
	return 0;
}

SEC("lsm.s/x") int safe_in_rcu_section(void *context)
{
	struct shelf *shelf = SHELF;

	bpf_rcu_read_lock();
	USE(NEEDED(shelf->task));
	bpf_rcu_read_unlock();
	return 0;
}

SEC("lsm.s/x") int unsafe_after_rcu_section(void *context)
{
	struct shelf *shelf = SHELF;

	bpf_rcu_read_lock();
	struct task_struct *task = NEEDED(shelf->task);
	bpf_rcu_read_unlock();
	USE(task);
	return 0;
}

SEC("tp_btf/x") int safe_exchange(void *context)
{
	struct shelf *shelf = SHELF;

	bpf_task_release(NEEDED(bpf_kptr_xchg(&shelf->task, bpf_task_from_pid(1))));
	return 0;
}

SEC("tp_btf/x") int unknown_exchange_of_another_type(void *context)
{
	struct shelf *shelf = SHELF;

	bpf_kptr_xchg(&shelf->task, bpf_cpumask_create());
	return 0;
}

SEC("tp_btf/x") int unsafe_helper_writes_over_kptr(void *context)
{
	return bpf_get_current_comm(SHELF, 8);
}

SEC("tc") int safe_list(void *context)
{
	struct shelf *shelf = SHELF;
	struct job *job = NEEDED(NEW_JOB);

	bpf_spin_lock(&shelf->lock);
	bpf_list_push_back_impl(&shelf->jobs, &job->node, 0, 0);
	job = (struct job *)bpf_list_pop_front(&shelf->jobs);
	bpf_spin_unlock(&shelf->lock);
	NEEDED(job)->cost = 1;
	bpf_obj_drop_impl(job, 0);
	return 0;
}

SEC("tc") int unsafe_node_after_unlock(void *context)
{
	struct shelf *shelf = SHELF;
	struct job *job = NEEDED(NEW_JOB);

	bpf_spin_lock(&shelf->lock);
	bpf_list_push_back_impl(&shelf->jobs, &job->node, 0, 0);
	bpf_spin_unlock(&shelf->lock);
	return job->cost = 1;
}

SEC("tc") int unsafe_past_allocated_object(void *context)
{
	return NEEDED(NEW_JOB)[1].cost;
}

SEC("tp_btf/x") int safe_iterator(void *context)
{
	struct bpf_iter_task tasks;
	struct task_struct *task;

	bpf_iter_task_new(&tasks, 0, 0);
	while ((task = bpf_iter_task_next(&tasks)))
		sink = task->pid;
	bpf_iter_task_destroy(&tasks);
	return 0;
}

SEC("tp_btf/x") int unsafe_destroyed_iterator(void *context)
{
	struct bpf_iter_task tasks;

	bpf_iter_task_new(&tasks, 0, 0);
	bpf_iter_task_destroy(&tasks);
	return !bpf_iter_task_next(&tasks);
}

SEC("tp_btf/x") int unsafe_untested_cpumask(void *context)
{
	bpf_cpumask_set_cpu(0, bpf_cpumask_create());
	return 0;
}

static __always_inline int byte_of_slice(struct xdp_md *frame, int index)
{
	struct bpf_dynptr view;
	char copy[8];

	bpf_dynptr_from_xdp(frame, 0, &view);
	return NEEDED((volatile char *)bpf_dynptr_slice(&view, 0, copy, sizeof(copy)))[index];
}

SEC("xdp") int safe_slice(struct xdp_md *frame)
{
	return byte_of_slice(frame, 7);
}

SEC("xdp") int unsafe_past_slice(struct xdp_md *frame)
{
	return byte_of_slice(frame, 8);
}

SEC("tc") int safe_after_assertion(struct __sk_buff *packet)
{
	__u64 index = packet->mark;

	if (index >= 16)
		bpf_throw(0);
	return READ(index);
}

SEC("tp_btf/x") int unknown_result_of_unlisted_kfunc(void *context)
{
	return not_in_the_table()->pid;
}

SEC("tp_btf/x") int safe_tested_result_of_unlisted_kfunc(void *context)
{
	return NEEDED(not_in_the_table())->pid;
}

SEC("struct_ops") int unknown_field_that_is_not_writable(struct task_struct **arguments)
{
	return arguments[0]->pid = 0;
}
