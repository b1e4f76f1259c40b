// What every generated program may use. Kernel structures have only the members that are needed,
// in places that are not the kernel's, so that relocation matters.
#include <linux/bpf.h>
#include <linux/version.h>
#include <stdbool.h>
#include <bpf/bpf_helpers.h>
#include <bpf/bpf_core_read.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;

typedef u64 words_t;
typedef struct __sk_buff skb_t;
typedef struct xdp_md xdp_t;
typedef struct bpf_sock_ops sockops_t;
typedef struct bpf_sock sock_t;
typedef struct bpf_sock_addr address_t;
typedef struct bpf_sockopt sockopt_t;
typedef struct bpf_sysctl sysctl_t;
typedef struct sk_msg_md message_t;
typedef struct bpf_sk_lookup lookup_t;
typedef struct sk_reuseport_md reuseport_t;

// These keep the compiler from dropping an access, or from seeing that it is wrong.
#define HIDE(x) ({ void *hidden = (void *)(x); asm volatile("" : "+r"(hidden)); hidden; })
#define USE(x) asm volatile("" : : "r"(x))
#define LOAD(type, p, offset) USE(*(volatile type *)(HIDE(p) + (offset)))
#define STORE(type, p, offset) (*(volatile type *)(HIDE(p) + (offset)) = 1)
#define AS(name, p) ((struct name *)HIDE(p))
#define FRAME ({ void *frame; asm volatile("%0 = r10" : "=r"(frame)); frame; })
#define POINTER(field) ((void *)(long)*(volatile typeof(field) *)&(field))
#define FIND(map) bpf_map_lookup_elem(map, &(u32){ 0 })
#define TAG(name) __attribute__((btf_type_tag(#name)))
#define ARG(name) __attribute__((btf_decl_tag("arg:" #name)))
#define CONTAINS(type, member) __attribute__((btf_decl_tag("contains:" #type ":" #member)))
#define ARENA __attribute__((address_space(1)))

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 12, 0)
struct bpf_list_head { u64 opaque[2]; };
struct bpf_list_node { u64 opaque[3]; };
struct bpf_rb_root { u64 opaque[2]; };
struct bpf_rb_node { u64 opaque[4]; };
struct bpf_refcount { u32 opaque; };
struct bpf_wq { u64 opaque[2]; };
struct bpf_iter_num { u64 opaque[1]; };
#endif
struct bpf_iter_bits { u64 opaque[2]; };
struct bpf_iter_task { u64 opaque[3]; };
struct bpf_iter_task_vma { u64 opaque[1]; };
struct bpf_iter_css { u64 opaque[3]; };
struct bpf_iter_css_task { u64 opaque[1]; };
struct bpf_tcp_req_attrs { u32 opaque[5]; };
enum pid_type { PIDTYPE_PID, PIDTYPE_TGID };

#pragma clang attribute push(__attribute__((preserve_access_index)), apply_to = record)
struct cpumask { unsigned long bits[1]; };
struct bpf_cpumask { struct cpumask cpumask; };
struct cgroup_subsys_state { struct cgroup *cgroup; int id; };
struct cgroup { struct cgroup_subsys_state self; int level; struct cgroup *dom_cgrp; };
struct css_set { struct cgroup *dfl_cgrp; };
struct inode { unsigned long i_ino; };
struct dentry { struct inode *d_inode; unsigned int d_flags; };
struct path { struct dentry *dentry; };
struct file { struct inode *f_inode; struct path f_path; unsigned int f_flags; void *private_data; };
struct mm_struct { struct file *exe_file; unsigned long start_code; };
struct vm_area_struct { unsigned long vm_start; struct file *vm_file; struct mm_struct *vm_mm; };
struct sched_entity { u64 vruntime; };
struct task_struct {
	int pid;
	char comm[16];
	struct task_struct *real_parent, *group_leader, *last_wakee;
	struct mm_struct *mm;
	struct css_set *cgroups;
	const struct cpumask *cpus_ptr;
	struct cpumask cpus_mask;
	struct sched_entity se;
	void *stack;
	int *clear_child_tid;
	unsigned int in_execve : 1;
};
struct sock_common { unsigned short skc_family; };
struct sock { struct sock_common __sk_common; u32 sk_mark; unsigned long sk_pacing_rate; };
struct inet_connection_sock { u64 icsk_ca_priv[13]; u32 icsk_rto; };
struct tcp_sock { u32 snd_cwnd, snd_ssthresh, snd_nxt; };
struct socket { struct sock *sk; short type; };
struct sk_buff { unsigned int len; unsigned char *data; struct sock *sk; u8 __cloned_offset[1]; };
struct xdp_buff { void *data; u32 frame_sz; };
struct linux_binprm { struct file *file; int argc; const char *filename; };
struct seq_file { unsigned long count; };
struct bpf_iter_meta { struct seq_file *seq; u64 seq_num; };
struct bpf_iter__task { struct bpf_iter_meta *meta; struct task_struct *task; };
struct bpf_map { u32 max_entries; };
struct bpf_key { bool has_ref; };
struct bpf_sock_addr_kern { u32 uaddrlen; };
struct rq { unsigned int nr_running; struct task_struct *curr; };
struct ack_sample { u32 pkts_acked; };
struct rate_sample { int delivered; };
// These are not as the kernel has them.
struct task_struct___other { long pid; char comm[64]; int absent; short tgid; };
struct absent { int member; };
#pragma clang attribute pop
enum pid_type___other { PIDTYPE_MAX___other = 1, PIDTYPE_ABSENT___other };

struct tcp_congestion_ops {
	void (*init)(), (*ssthresh)(), (*cong_avoid)(), (*set_state)(), (*pkts_acked)(), (*cong_control)();
};
#define OPERATION(member, f) SEC(".struct_ops") struct tcp_congestion_ops f##_table = { .member = (void *)f }

extern const int bpf_prog_active __ksym;
extern const struct rq runqueues __ksym;
extern const long numa_node __ksym; // The kernel's is an int.
extern const unsigned long process_counts __ksym __weak;
extern const int absent_symbol __ksym __weak;
extern const void schedule __ksym;

struct plain { u64 words[8]; };
struct item { u64 data; struct bpf_list_node link; };
struct leaf { u64 data; struct bpf_rb_node link; };
struct shared { u64 data; struct bpf_refcount count; struct bpf_list_node link; struct bpf_rb_node branch; };
struct nest { u64 data; struct bpf_spin_lock lock; struct bpf_list_head list CONTAINS(item, link); };
struct owner { u64 data; struct task_struct TAG(kptr) *task; };
// In each of these values the special field starts at byte 8.
struct locked { u64 data; struct bpf_spin_lock lock; u64 rest[6]; };
struct timed { u64 data; struct bpf_timer timer; u64 rest[5]; };
struct queued { u64 data; struct bpf_wq work; u64 rest[5]; };
struct rooted {
	u64 data;
	struct bpf_list_head list CONTAINS(item, link);
	struct bpf_rb_root tree CONTAINS(leaf, link);
	struct bpf_spin_lock lock;
};
struct slots {
	u64 data;
	struct task_struct TAG(kptr) *task;
	struct cgroup TAG(kptr) *cgroup;
	struct bpf_cpumask TAG(kptr) *mask;
	struct plain TAG(kptr) *plain;
	struct plain TAG(percpu_kptr) *percpu;
	struct task_struct TAG(kptr_untrusted) *loose;
	u64 rest;
};

#define SIZED(kind, entries) __uint(type, BPF_MAP_TYPE_##kind); __uint(max_entries, entries)
#define KEYED(kind, entries, v) SIZED(kind, entries); __type(key, u32); __type(value, v)
#define STORAGE(kind) __uint(type, kind); __type(key, int); __type(value, struct plain); \
	__uint(map_flags, BPF_F_NO_PREALLOC)
#define MAP(name, ...) struct { __VA_ARGS__; } name SEC(".maps")
MAP(hash, KEYED(HASH, 4, struct plain));
MAP(wide_keys, SIZED(HASH, 4); __type(key, struct plain); __type(value, struct plain));
MAP(array, KEYED(ARRAY, 4, struct plain));
MAP(lru, KEYED(LRU_HASH, 4, struct plain));
MAP(percpu, KEYED(PERCPU_ARRAY, 4, struct plain));
MAP(readable, KEYED(HASH, 4, struct plain); __uint(map_flags, BPF_F_RDONLY_PROG));
MAP(writable, KEYED(HASH, 4, struct plain); __uint(map_flags, BPF_F_WRONLY_PROG));
MAP(trie, SIZED(LPM_TRIE, 4); __uint(key_size, 8); __uint(value_size, 8); __uint(map_flags, BPF_F_NO_PREALLOC));
MAP(queue, SIZED(QUEUE, 4); __type(value, struct plain));
MAP(bloom, SIZED(BLOOM_FILTER, 4); __type(value, struct plain));
MAP(ring, SIZED(RINGBUF, 4096));
MAP(user_ring, SIZED(USER_RINGBUF, 4096));
MAP(events, KEYED(PERF_EVENT_ARRAY, 1, u32));
MAP(traces, KEYED(STACK_TRACE, 4, struct plain));
MAP(cgroups, KEYED(CGROUP_ARRAY, 4, u32));
MAP(devices, KEYED(DEVMAP, 4, u32));
MAP(cpus, KEYED(CPUMAP, 1, u32));
MAP(xsks, KEYED(XSKMAP, 4, u32));
MAP(sockets, KEYED(SOCKMAP, 4, u64));
MAP(socket_hash, KEYED(SOCKHASH, 4, u64));
MAP(listeners, KEYED(REUSEPORT_SOCKARRAY, 4, u64));
MAP(by_socket, STORAGE(BPF_MAP_TYPE_SK_STORAGE));
MAP(by_task, STORAGE(BPF_MAP_TYPE_TASK_STORAGE));
MAP(by_inode, STORAGE(BPF_MAP_TYPE_INODE_STORAGE));
MAP(by_cgroup, STORAGE(32 /* CGRP_STORAGE */));
MAP(local, SIZED(CGROUP_STORAGE, 0); __type(key, u64); __type(value, struct plain));
MAP(arena, __uint(type, 33); __uint(max_entries, 4); __uint(map_flags, BPF_F_MMAPABLE); __uint(map_extra, 1 << 28));
MAP(locks, KEYED(HASH, 4, struct locked));
MAP(timers, KEYED(HASH, 4, struct timed));
MAP(more_timers, KEYED(ARRAY, 4, struct timed));
MAP(works, KEYED(HASH, 4, struct queued));
MAP(more_works, KEYED(ARRAY, 4, struct queued));
MAP(roots, KEYED(HASH, 4, struct rooted));
MAP(kptrs, KEYED(HASH, 4, struct slots));
MAP(outer, SIZED(ARRAY_OF_MAPS, 4); __type(key, u32); __array(values, struct { KEYED(ARRAY, 4, struct plain); }));
MAP(outer_timers, SIZED(ARRAY_OF_MAPS, 4); __type(key, u32); __array(values, struct { KEYED(ARRAY, 4, struct timed); }));
// The first program to use such a map ties it to its own type.
#define JUMPS(name) MAP(name, KEYED(PROG_ARRAY, 4, u32))

volatile u64 input;
u64 global[8] SEC(".data.global");
u32 tiny SEC(".data.tiny");
const volatile u64 constant[8] SEC(".rodata.constant") = { 1 };
const char format[8] SEC(".rodata.format") = "%d";
const char endless[8] SEC(".rodata.endless") = "12345678";
#define PRIVATE(name) SEC(".data." #name) __hidden __attribute__((aligned(8)))
struct bpf_spin_lock lock PRIVATE(roots), other_lock PRIVATE(other);
struct bpf_list_head list PRIVATE(roots) CONTAINS(item, link), shared_list PRIVATE(roots) CONTAINS(shared, link);
struct bpf_rb_root tree PRIVATE(roots) CONTAINS(leaf, link), shared_tree PRIVATE(roots) CONTAINS(shared, branch);
struct task_struct TAG(kptr) *global_task PRIVATE(kptr);
// The compiler describes a structure in full only if something but a member refers to it.
struct { struct task_struct a; struct cgroup b; struct bpf_cpumask c; struct item d; struct leaf e; struct shared f; } *described;

#define NEW(name) ((struct name *)bpf_obj_new_impl(bpf_core_type_id_local(struct name), 0))
#define NEW_PERCPU(name) bpf_percpu_obj_new_impl(bpf_core_type_id_local(struct name), 0)
#define DROP(p) bpf_obj_drop_impl(p, 0)
#define CAST(name, p) ((struct name *)bpf_rdonly_cast((void *)(p), bpf_core_type_id_kernel(struct name)))

#pragma clang attribute push(__attribute__((section(".ksyms"))), apply_to = function)
void *bpf_obj_new_impl(u64, void *);
void *bpf_percpu_obj_new_impl(u64, void *);
void bpf_obj_drop_impl(void *, void *);
void bpf_percpu_obj_drop_impl(void *, void *);
void *bpf_refcount_acquire_impl(void *, void *);
int bpf_list_push_front_impl(struct bpf_list_head *, struct bpf_list_node *, void *, u64);
int bpf_list_push_back_impl(struct bpf_list_head *, struct bpf_list_node *, void *, u64);
struct bpf_list_node *bpf_list_pop_front(struct bpf_list_head *);
struct bpf_list_node *bpf_list_pop_back(struct bpf_list_head *);
int bpf_rbtree_add_impl(struct bpf_rb_root *, struct bpf_rb_node *,
			bool (*)(struct bpf_rb_node *, const struct bpf_rb_node *), void *, u64);
struct bpf_rb_node *bpf_rbtree_remove(struct bpf_rb_root *, struct bpf_rb_node *);
struct bpf_rb_node *bpf_rbtree_first(struct bpf_rb_root *);
struct task_struct *bpf_task_acquire(struct task_struct *);
struct task_struct *bpf_task_from_pid(int);
void bpf_task_release(struct task_struct *);
long bpf_task_under_cgroup(struct task_struct *, struct cgroup *);
struct cgroup *bpf_task_get_cgroup1(struct task_struct *, int);
struct cgroup *bpf_cgroup_acquire(struct cgroup *);
struct cgroup *bpf_cgroup_ancestor(struct cgroup *, int);
struct cgroup *bpf_cgroup_from_id(u64);
void bpf_cgroup_release(struct cgroup *);
void cgroup_rstat_updated(struct cgroup *, int);
struct bpf_cpumask *bpf_cpumask_create(void);
struct bpf_cpumask *bpf_cpumask_acquire(struct bpf_cpumask *);
void bpf_cpumask_release(struct bpf_cpumask *);
void bpf_cpumask_set_cpu(u32, struct bpf_cpumask *);
void bpf_cpumask_setall(struct bpf_cpumask *);
void bpf_cpumask_copy(struct bpf_cpumask *, const struct cpumask *);
bool bpf_cpumask_and(struct bpf_cpumask *, const struct cpumask *, const struct cpumask *);
bool bpf_cpumask_test_cpu(u32, const struct cpumask *);
bool bpf_cpumask_equal(const struct cpumask *, const struct cpumask *);
u32 bpf_cpumask_first(const struct cpumask *);
u32 bpf_cpumask_weight(const struct cpumask *);
struct file *bpf_get_task_exe_file(struct task_struct *);
void bpf_put_file(struct file *);
int bpf_path_d_path(struct path *, char *, unsigned long);
int bpf_get_file_xattr(struct file *, const char *, struct bpf_dynptr *);
struct bpf_key *bpf_lookup_system_key(u64);
struct bpf_key *bpf_lookup_user_key(u32, u64);
void bpf_key_put(struct bpf_key *);
int bpf_verify_pkcs7_signature(struct bpf_dynptr *, struct bpf_dynptr *, struct bpf_key *);
int bpf_dynptr_from_skb(struct __sk_buff *, u64, struct bpf_dynptr *);
int bpf_dynptr_from_xdp(struct xdp_md *, u64, struct bpf_dynptr *);
void *bpf_dynptr_slice(const struct bpf_dynptr *, u32, void *, u32);
void *bpf_dynptr_slice_rdwr(const struct bpf_dynptr *, u32, void *, u32);
int bpf_dynptr_adjust(const struct bpf_dynptr *, u32, u32);
int bpf_dynptr_clone(const struct bpf_dynptr *, struct bpf_dynptr *);
bool bpf_dynptr_is_null(const struct bpf_dynptr *);
u32 bpf_dynptr_size(const struct bpf_dynptr *);
#define ITERATOR(kind, item, ...) \
	int bpf_iter_##kind##_new(struct bpf_iter_##kind *, __VA_ARGS__); \
	item *bpf_iter_##kind##_next(struct bpf_iter_##kind *); \
	void bpf_iter_##kind##_destroy(struct bpf_iter_##kind *)
ITERATOR(num, int, int, int);
ITERATOR(bits, int, const u64 *, u32);
ITERATOR(task, struct task_struct, struct task_struct *, u32);
ITERATOR(task_vma, struct vm_area_struct, struct task_struct *, u64);
ITERATOR(css, struct cgroup_subsys_state, struct cgroup_subsys_state *, u32);
ITERATOR(css_task, struct task_struct, struct cgroup_subsys_state *, u32);
int bpf_wq_init(struct bpf_wq *, void *, u32);
int bpf_wq_start(struct bpf_wq *, u32);
int bpf_wq_set_callback_impl(struct bpf_wq *, int (*)(void *, int *, void *), u32, void *);
void *bpf_arena_alloc_pages(void *, void *, u32, int, u64);
void bpf_arena_free_pages(void *, void *, u32);
void *bpf_cast_to_kern_ctx(void *);
void *bpf_rdonly_cast(const void *, u32);
void bpf_rcu_read_lock(void);
void bpf_rcu_read_unlock(void);
void bpf_preempt_disable(void);
void bpf_preempt_enable(void);
void bpf_throw(u64);
long long bpf_map_sum_elem_count(const struct bpf_map *);
int bpf_copy_from_user_str(void *, u32, const void *, u64);
int bpf_sock_addr_set_sun_path(struct bpf_sock_addr_kern *, const u8 *, u32);
int bpf_sk_assign_tcp_reqsk(struct __sk_buff *, struct sock *, struct bpf_tcp_req_attrs *, int);
int bpf_sock_destroy(struct sock_common *);
u32 tcp_reno_ssthresh(struct sock *);
void tcp_reno_cong_avoid(struct sock *, u32, u32);
u32 tcp_slow_start(struct tcp_sock *, u32);
#pragma clang attribute pop

char LICENSE[] SEC("license") = "GPL";
