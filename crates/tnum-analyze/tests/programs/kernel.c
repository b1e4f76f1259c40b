// Kernel structures and variables, and CO-RE relocations. vmlinux.c has a kernel's own types.
#include "common.h"
#include <bpf/bpf_core_read.h>

#define RELOCATED __attribute__((preserve_access_index))

struct task_struct___ours {
	struct task_struct___ours *parent;
	__u64 start_time;
	__u8 flags;
	int removed;
	unsigned mode : 3;
} RELOCATED;

struct header {
	__u8 kind;
} RELOCATED;

enum colour { RED = 1 };

#define TASK ((struct task_struct___ours *)bpf_get_current_task_btf())

extern const int bpf_prog_active __ksym;
extern const int perhaps_missing __ksym __weak;

SEC("fentry/x") int safe_walk(struct task_struct___ours **arguments)
{
	return READ(arguments[0]->parent->parent->start_time & 15);
}

SEC("fentry/x") int unsafe_null_indexed_by_argument(__u64 *arguments)
{
	__u64 index = arguments[1];
	struct value *value = FIND(hash);

	return index < 16 ? value->bytes[index] : 0;
}

SEC("fentry/x") int unknown_index_into_structure(void *context)
{
	return ((char *)TASK)[bpf_get_prandom_u32()];
}

SEC("fentry/x") int unsafe_store_to_structure(void *context)
{
	return TASK->start_time = 0;
}

SEC("fentry/x") int unsafe_if_field_exists(void *context)
{
	return READ(16 * bpf_core_field_exists(TASK->removed));
}

SEC("fentry/x") int unsafe_if_field_is_missing(void *context)
{
	return READ(16 * !bpf_core_field_exists(TASK->flags));
}

typedef void (*handler___short)(void *);
typedef void (*handler___same)(void *, long);

struct address {
	int number;
};

struct light {
	enum state { OFF } shown;
} RELOCATED;

SEC("fentry/x") int unsafe_unless_parameters_match(void *context)
{
	return READ(16 * !bpf_core_type_exists(handler___short));
}

SEC("fentry/x") int unsafe_unless_handler_exists(void *context)
{
	return READ(16 * !bpf_core_type_exists(handler___same));
}

SEC("fentry/x") int unsafe_unless_it_is_a_struct(void *context)
{
	return READ(16 * !bpf_core_type_exists(struct address));
}

SEC("fentry/x") int unsafe_unless_enum_has_that_name(struct light *light)
{
	return READ(16 * !bpf_core_field_exists(light->shown));
}

struct driver {
	int number;
};

SEC("fentry/x") int unsafe_if_module_has_it(void *context)
{
	return READ(16 * bpf_core_type_exists(struct driver));
}

SEC("fentry/x") int unsafe_unless_module_has_it(void *context)
{
	return READ(16 * !bpf_core_type_exists(struct driver));
}

SEC("fentry/x") int safe_field_that_this_kernel_lacks(void *context)
{
	return TASK->removed;
}

// The loader widens the load if the kernel's field is wider.
SEC("fentry/x") int unknown_field_width(void *context)
{
	return READ((__u64)TASK->flags >> 4);
}

SEC("fentry/x") int unknown_type_size(void *context)
{
	return READ(bpf_core_type_size(struct header));
}

SEC("fentry/x") int unknown_enumerator(void *context)
{
	return READ(bpf_core_enum_value(enum colour, RED));
}

SEC("fentry/x") int safe_bit_field(void *context)
{
	return BPF_CORE_READ_BITFIELD_PROBED(TASK, mode);
}

SEC("xdp") int safe_packet_field(struct xdp_md *xdp)
{
	return DATA(xdp) + 1 > END(xdp) ? 0 : ((struct header *)DATA(xdp))->kind;
}

// A sum with a pointer must not rule out the kernels in which the offset is another.
SEC("fentry/x") int unknown_on_another_layout(void *context)
{
	struct value *value = FIND(hash);
	__u64 offset = __builtin_preserve_field_info(TASK->start_time, BPF_FIELD_BYTE_OFFSET);

	if (!value || offset >= 8)
		return 0;
	volatile char *field = value->bytes + offset;
	OPAQUE(field);
	return ((volatile char *)value)[16];
}

SEC("raw_tp/x") int safe_kernel_variable(void *context)
{
	return *(int *)bpf_this_cpu_ptr(&bpf_prog_active);
}

// The kernel's variable may be larger than its declaration.
SEC("raw_tp/x") int unknown_past_kernel_variable(void *context)
{
	return ((int *)bpf_this_cpu_ptr(&bpf_prog_active))[1];
}

SEC("raw_tp/x") int unsafe_missing_kernel_variable(void *context)
{
	return *(volatile int *)&perhaps_missing;
}
