// The parts of the kernel that several cases use.
#include <linux/bpf.h>
#include <linux/version.h>
#include <bpf/bpf_helpers.h>
#include <bpf/bpf_core_read.h>

#define TAG(name) __attribute__((btf_type_tag(#name)))
#define HIDE(variable) asm volatile("" : "+r"(variable))
#define NEEDED(pointer) ({ __auto_type needed = (pointer); if (!needed) return 0; needed; })
#define NEW(type) ((type *)bpf_obj_new_impl(bpf_core_type_id_local(type), 0))
#define ARRAY(name, value_type)                    \
	struct {                                   \
		__uint(type, BPF_MAP_TYPE_ARRAY);  \
		__uint(max_entries, 1);            \
		__type(key, int);                  \
		__type(value, value_type);         \
	} name SEC(".maps")
#define VALUE(map) NEEDED((typeof(map.value))bpf_map_lookup_elem(&map, &(int){ 0 }))

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 2, 0)
struct bpf_list_node { __u64 opaque[3]; };
#endif

#pragma clang attribute push(__attribute__((preserve_access_index)), apply_to = record)
struct task_struct { int pid; unsigned int policy; struct task_struct *real_parent, *last_wakee; };
struct file { unsigned int f_flags; };
struct inode { unsigned long i_ino; };
struct sk_buff { unsigned int len; };
#pragma clang attribute pop

extern void *bpf_obj_new_impl(__u64, void *) __ksym;
extern void bpf_obj_drop_impl(void *, void *) __ksym;
extern struct task_struct *bpf_task_acquire(struct task_struct *) __ksym;
extern void bpf_task_release(struct task_struct *) __ksym;
extern void bpf_rcu_read_lock(void) __ksym;
extern void bpf_rcu_read_unlock(void) __ksym;
extern int bpf_dynptr_from_skb(struct __sk_buff *, __u64, struct bpf_dynptr *) __ksym;
extern void *bpf_dynptr_slice_rdwr(const struct bpf_dynptr *, __u32, void *, __u32) __ksym;

volatile long four[4] SEC(".data.four");
