// The number lies inside the iterator, in a frame that has ended.
#include "kernel.h"

struct bpf_iter_bits { __u64 opaque[2]; };
extern int bpf_iter_bits_new(struct bpf_iter_bits *, const __u64 *, __u32) __ksym;
extern int *bpf_iter_bits_next(struct bpf_iter_bits *) __ksym;

static __noinline int *first_bit(void)
{
	struct bpf_iter_bits bits;

	bpf_iter_bits_new(&bits, (void *)four, 1);
	return bpf_iter_bits_next(&bits);
}

SEC("tc") int mistake(void *context)
{
	return *NEEDED(first_bit());
}
