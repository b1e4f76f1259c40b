// Functions, callbacks, loops, and objects that are released.
#include "common.h"

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, 4096);
} ring SEC(".maps");

struct timed {
	struct bpf_timer timer;
	volatile char bytes[8];
};

MAP(timers, BPF_MAP_TYPE_HASH, struct timed);

char buffer[16];

__noinline int last_byte(struct value *value)
{
	return value ? value->bytes[15] : 0;
}

__noinline int any_byte(struct value *value, __u64 index)
{
	return value ? value->bytes[index] : 0;
}

__noinline int length_of(struct __sk_buff *skb)
{
	return skb->len;
}

SEC("tc") int safe_global_functions(struct __sk_buff *skb)
{
	return last_byte(FIND(hash)) + length_of(skb);
}

SEC("tc") int unsafe_global_function_with_any_argument(void *skb)
{
	return any_byte(FIND(hash), 0);
}

SEC("tc") int unsafe_short_argument(void *skb)
{
	struct value *value = FIND(hash);

	return value ? last_byte((void *)value + 1) : 0;
}

static __noinline volatile char *dangling(int seed)
{
	volatile char local = seed, *address = &local;

	OPAQUE(address);
	return address;
}

SEC("tc") int unsafe_frame_that_has_ended(struct __sk_buff *skb)
{
	return *dangling(skb->len);
}

static long visit(__u64 round, struct value **value)
{
	return (*value)->bytes[round] = 0;
}

SEC("tc") int safe_callback(void *skb)
{
	struct value *value = FIND(hash);

	return value ? bpf_loop(16, visit, &value, 0) : 0;
}

SEC("tc") int unsafe_callback_in_last_round(void *skb)
{
	struct value *value = FIND(hash);

	return value ? bpf_loop(17, visit, &value, 0) : 0;
}

static long clear(__u64 round, __u64 *index)
{
	return *index = 0;
}

// An inlined bpf_loop compares all 64 bits of the count with its limit, and so runs no round.
SEC("tc") int unsafe_count_with_upper_bits(void *skb)
{
	long (*loop)(__u64, void *, void *, __u64) = (void *)BPF_FUNC_loop;
	__u64 index = 16;

	loop(1ULL << 32 | 1, clear, &index, 0);
	return READ(index);
}

static long count_late(__u64 round, __u64 *total)
{
	*total += round > 1000000;
	return 0;
}

SEC("tc") int unknown_in_late_round(struct __sk_buff *skb)
{
	__u64 total = 0;

	bpf_loop(skb->len & 0x7fffff, count_late, &total, 0);
	return READ(total);
}

SEC("tc") int safe_long_loop(void *skb)
{
	struct value *value = FIND(hash);
	int sum = 0;

	for (__u64 round = 0; value && round != 160000; round++)
		sum += value->bytes[round / 10000];
	return sum;
}

static long keep_key(void *map, int *key, struct value *value, int **kept)
{
	*kept = key;
	return value->bytes[15] != 0;
}

static long nest(void *map, volatile int *key, void *value, void *unused)
{
	int *kept = 0;

	bpf_for_each_map_elem(&hash, keep_key, &kept, 0);
	return *key & 1;
}

SEC("tc") int safe_nested_callbacks(void *skb)
{
	return bpf_for_each_map_elem(&hash, nest, 0, 0);
}

SEC("tc") int unsafe_key_outlives_callback(void *skb)
{
	int *kept = 0;

	bpf_for_each_map_elem(&hash, keep_key, &kept, 0);
	return kept ? *kept : 0;
}

static int on_timer(void *map, int *key, struct timed *timed)
{
	return timed->bytes[*key & 8];
}

SEC("tc") int unsafe_timer_callback(void *skb)
{
	struct timed *timed = (void *)FIND(timers);

	return timed ? bpf_timer_set_callback(&timed->timer, on_timer) : 0;
}

MAP(other_timers, BPF_MAP_TYPE_HASH, struct timed);

SEC("tc") int safe_timer_with_its_map(void *skb)
{
	struct timed *timed = (void *)FIND(timers);

	return timed ? bpf_timer_init(&timed->timer, &timers, 1) : 0;
}

SEC("tc") int unsafe_timer_with_another_map(void *skb)
{
	struct timed *timed = (void *)FIND(timers);

	return timed ? bpf_timer_init(&timed->timer, &other_timers, 1) : 0;
}

SEC("tc") int unsafe_timer_forged(void *skb)
{
	struct timed *timed = (void *)FIND(timers);

	if (!timed)
		return 0;
	*(volatile __u64 *)&timed->timer = 0x1234;
	return bpf_timer_cancel(&timed->timer);
}

SEC("tc") int unsafe_plain_bytes_as_timer(void *skb)
{
	struct value *value = FIND(hash);

	return value ? bpf_timer_cancel((void *)value) : 0;
}

struct {
	int count;
	struct bpf_spin_lock lock;
} guarded SEC(".data.guarded");

SEC("tc") int safe_global_lock(void *skb)
{
	bpf_spin_lock(&guarded.lock);
	guarded.count++;
	bpf_spin_unlock(&guarded.lock);
	return 0;
}

SEC("kprobe/x") int safe_string_length(void *context)
{
	struct value *value = FIND(hash);
	long length = value ? bpf_probe_read_kernel_str((void *)value, 15, 0) : -1;

	return length < 0 ? 0 : value->bytes[length];
}

SEC("tc") int safe_record(void *skb)
{
	struct value *first = bpf_ringbuf_reserve(&ring, 16, 0), *second = bpf_ringbuf_reserve(&ring, 16, 0);

	if (first)
		bpf_ringbuf_submit(first, 0);
	if (second) {
		second->bytes[15] = 1;
		bpf_ringbuf_submit(second, 0);
	}
	return 0;
}

static long submit(__u64 round, void **record)
{
	bpf_ringbuf_submit(*record, 0);
	return 0;
}

SEC("tc") int unsafe_record_submitted_each_round(struct __sk_buff *skb)
{
	void *record = bpf_ringbuf_reserve(&ring, 8, 0);

	return record ? bpf_loop(skb->len, submit, &record, 0) : 0;
}

SEC("tc") int safe_socket(void *skb)
{
	struct bpf_sock_tuple tuple = {};
	struct bpf_sock *socket = bpf_sk_lookup_tcp(skb, &tuple, 12, -1, 0);
	int family = socket ? socket->family : 0;

	if (socket)
		bpf_sk_release(socket);
	return family;
}

SEC("tc") int unsafe_released_socket(void *skb)
{
	struct bpf_sock_tuple tuple = {};
	struct bpf_sock *socket = bpf_sk_lookup_tcp(skb, &tuple, 12, -1, 0);

	if (!socket)
		return 0;
	bpf_sk_release(socket);
	return socket->family;
}

SEC("tc") int unsafe_release_of_borrowed_socket(struct __sk_buff *skb)
{
	struct bpf_sock *socket = skb->sk;

	return socket ? bpf_sk_release(socket) : 0;
}

static __always_inline int slice(int is_late)
{
	struct bpf_dynptr dynptr;
	volatile char *bytes;

	bpf_ringbuf_reserve_dynptr(&ring, 8, 0, &dynptr);
	bytes = bpf_dynptr_data(&dynptr, 0, 8);
	if (bytes)
		bytes[7] = 1;
	bpf_ringbuf_submit_dynptr(&dynptr, 0);
	return is_late && bytes ? *bytes : 0;
}

SEC("tc") int safe_slice(void *skb)
{
	return slice(0);
}

SEC("tc") int unsafe_slice_outlives_record(void *skb)
{
	return slice(1);
}

SEC("tc") int unsafe_submit_of_map_value(void *skb)
{
	struct bpf_dynptr dynptr;

	bpf_dynptr_from_mem(buffer, 8, 0, &dynptr);
	bpf_ringbuf_submit_dynptr(&dynptr, 0);
	return 0;
}

__noinline int overwrite_then_read(__u64 *alias, struct bpf_dynptr *dynptr)
{
	char byte = 0;

	if (alias)
		*alias = 0x1234;
	bpf_dynptr_read(&byte, 1, dynptr, 0, 0);
	return byte;
}

SEC("tc") int unknown_dynptr_forged_through_alias(void *skb)
{
	struct bpf_dynptr dynptr;

	bpf_dynptr_from_mem(buffer, 8, 0, &dynptr);
	return overwrite_then_read((__u64 *)&dynptr, &dynptr);
}

struct iterator {
	__u64 state;
};

extern int bpf_iter_num_new(struct iterator *, int, int) __ksym;
extern int *bpf_iter_num_next(struct iterator *) __ksym;
extern void bpf_iter_num_destroy(struct iterator *) __ksym;
extern void bpf_not_modelled(void *) __ksym;

SEC("tc") int safe_iterator(void *skb)
{
	struct iterator iterator;
	int *index, sum = 0;

	bpf_iter_num_new(&iterator, 0, 1000);
	while ((index = bpf_iter_num_next(&iterator)))
		sum += READ(*index & 15);
	bpf_iter_num_destroy(&iterator);
	return sum;
}

SEC("tc") int unknown_kernel_function(void *skb)
{
	__u64 index = 0;

	bpf_not_modelled(&index);
	return READ(index);
}
