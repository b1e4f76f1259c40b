/* Comes before a file of the verifier, and stands in for what its range logic leaves to others. */
#line 1 "<stand-in>"

#include <linux/kernel.h>

#define __user
#define __rcu
#define __percpu
#define __read_mostly
#define __printf(format, first)
#define __counted_by(member)
#define noinline_for_stack
#define __packed __attribute__((packed))
#define __aligned(bytes) __attribute__((aligned(bytes)))
#define sizeof_field(type, member) sizeof(((type *)0)->member)
#define offsetofend(type, member) (offsetof(type, member) + sizeof_field(type, member))

#define ENOMEM 12
#define EACCES 13
#define EFAULT 14
#define EINVAL 22
#define IS_ERR(pointer) (!(pointer))
#define IS_ERR_OR_NULL(pointer) (!(pointer))
#define PTR_ERR(pointer) (-ENOMEM)

/*
 * These macros also garble the definitions of their functions, which are then left out.
 * Logging and the defences against speculation change no register's range.
 */
#define verbose(...) ((void)0)
#define bpf_log(...) ((void)0)
#define bpf_verifier_log_write(...) ((void)0)
#define sanitize_val_alu(...) (0)
#define sanitize_err(...) (-EACCES)

/* No scalar gets as far as these. */
#define is_pkt_ptr_branch_taken(...) (BUG(), 0)
#define reg_not_null(...) (BUG(), 0)
#define reg_type_not_null(...) (BUG(), 0)

/* Notes a copy of the registers, and the instruction at which the verifier would go on with it. */
#define push_stack(env, instruction, ...) ({                               \
	(env)->__tnum_forks = 1;                                           \
	(env)->__tnum_fork_at = (instruction);                             \
	*(env)->__tnum_fork->frame[0] = *(env)->cur_state->frame[0];       \
	(env)->__tnum_fork; })
