// What `tnum analyze` knows of numbers that it did not see checked.
#include "common.h"

struct iterator {
	__u64 state;
};

extern int bpf_iter_num_new(struct iterator *, int, int) __ksym;
extern int *bpf_iter_num_next(struct iterator *) __ksym;
extern void bpf_iter_num_destroy(struct iterator *) __ksym;

static __always_inline int sum_between(int start, int end, int reads_after_end)
{
	struct iterator iterator;
	int *index, *last = 0, sum = 0;

	bpf_iter_num_new(&iterator, start, end);
	while ((index = bpf_iter_num_next(&iterator))) {
		sum += READ(*index - start);
		last = index;
	}
	if (reads_after_end && last)
		sum += READ(*last - start);
	bpf_iter_num_destroy(&iterator);
	return sum;
}

SEC("tc") int safe_counter(void *skb) { return sum_between(0, 16, 0); }
SEC("tc") int safe_negative_counter(void *skb) { return sum_between(-8, 8, 0); }
SEC("tc") int safe_empty_range(void *skb) { return sum_between(100, 0, 0); }
SEC("tc") int unsafe_counter(void *skb) { return sum_between(0, 17, 0); }
SEC("tc") int unsafe_counter_after_end(void *skb) { return sum_between(4, 20, 1); }

SEC("tc") int safe_counter_from_anywhere(struct __sk_buff *skb)
{
	int start = skb->mark & 0xffff;

	return sum_between(start, start + 16, 0);
}

// It takes two rounds, and the counter plays no part.
SEC("tc") int unsafe_in_a_later_round(struct __sk_buff *skb)
{
	struct iterator iterator;
	__u64 mark = skb->mark, index = 0, sum = 0;

	bpf_iter_num_new(&iterator, 0, 10);
	while (bpf_iter_num_next(&iterator)) {
		if (++mark == 42)
			index = 100;
		else
			sum += READ(index);
	}
	bpf_iter_num_destroy(&iterator);
	return sum;
}

static __always_inline int sum_below_either(int which, int first, int second)
{
	struct iterator iterator;
	int *index, sum = 0;

	if (which) {
		bpf_iter_num_new(&iterator, 0, first);
	} else {
		bpf_iter_num_new(&iterator, 0, second);
		bpf_ktime_get_ns();
	}
	while ((index = bpf_iter_num_next(&iterator)))
		sum += READ(*index);
	bpf_iter_num_destroy(&iterator);
	return sum;
}

SEC("tc") int safe_either(struct __sk_buff *skb) { return sum_below_either(skb->mark, 16, 8); }
SEC("tc") int unsafe_either(struct __sk_buff *skb) { return sum_below_either(skb->mark, 16, 17); }

// It is safe, but only since Linux 6.12 happens to leave 0 in the counter.
SEC("tc") int unknown_counter_after_end(void *skb) { return sum_between(0, 16, 1); }

// A compiler may spell `x % 13` so. No range shows that it is small.
static __always_inline __u64 remainder(__u64 x, __u64 divisor)
{
	__u64 quotient = x * 0x4ec4ec4f >> 34;

	OPAQUE(quotient);
	return x - quotient * divisor;
}

SEC("tc") int safe_remainder(struct __sk_buff *skb) { return READ(remainder(skb->mark, 13)); }
SEC("tc") int unsafe_remainder(struct __sk_buff *skb) { return READ(remainder(skb->mark, 12)); }
