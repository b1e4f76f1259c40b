// Maps and global data.
#include "common.h"

MAP(array, BPF_MAP_TYPE_ARRAY, struct value);
MAP(small, BPF_MAP_TYPE_HASH, int);
MAP(sockets, BPF_MAP_TYPE_SOCKMAP, __u64);

struct {
	__uint(type, BPF_MAP_TYPE_HASH_OF_MAPS);
	__uint(max_entries, 1);
	__type(key, int);
	__array(values, typeof(hash));
} outer SEC(".maps");

struct {
	__u32 type, key_size, value_size, max_entries, flags;
} legacy SEC("maps") = { BPF_MAP_TYPE_HASH, 4, 12, 1 };

const volatile __u32 limit = 8;
const volatile _Bool verbose = 0;
extern __u32 LINUX_KERNEL_VERSION __kconfig;
__u64 counter;

SEC("tc") int safe_as_configured(struct __sk_buff *skb)
{
	__u32 length = skb->len;

	if (verbose)
		return READ(16 + (length & 1));
	return length < limit ? READ(length) : 0;
}

SEC("tc") int unsafe_on_some_kernel_version(void *skb)
{
	return READ(LINUX_KERNEL_VERSION);
}

SEC("tc") int safe_through_constant_table(struct __sk_buff *skb)
{
	static const volatile __u8 slots[4] = { 3, 15, 200, 9 };
	__u32 which = skb->len & 3;

	return which == 2 ? 0 : READ(slots[which]);
}

SEC("tc") int unsafe_store_to_constant(void *skb)
{
	return *(volatile __u32 *)&limit = 1;
}

SEC("tc") int safe_atomic(void *skb)
{
	return READ(__sync_fetch_and_add(&counter, 1) & 15);
}

SEC("tc") int unsafe_without_null_check(void *skb)
{
	return FIND(hash)->bytes[0];
}

SEC("tc") int unknown_array_without_null_check(void *skb)
{
	return FIND(array)->bytes[0];
}

SEC("tc") int unknown_index_loaded_twice(void *skb)
{
	struct value *value = FIND(hash);

	return value && (__u8)value->bytes[0] < 16 ? value->bytes[(__u8)value->bytes[0]] : 0;
}

SEC("tc") int safe_with_correlated_branches(struct __sk_buff *skb)
{
	__u64 is_large = skb->len > 100, again = is_large;
	struct value *value = is_large ? FIND(hash) : FIND(small);

	OPAQUE(value);
	OPAQUE(again);
	return value ? value->bytes[again * 15] : 0;
}

SEC("tc") int safe_in_inner_map(void *skb)
{
	struct value *inner = FIND(outer), *value = inner ? FIND(*inner) : 0;

	return value ? value->bytes[15] : 0;
}

SEC("tc") int unsafe_in_inner_map(struct __sk_buff *skb)
{
	struct value *inner = FIND(outer), *value = inner ? FIND(*inner) : 0;

	return value ? value->bytes[skb->len & 16] : 0;
}

SEC("tc") int unknown_inner_map_read_as_value(void *skb)
{
	struct value *inner = FIND(outer);

	return inner ? inner->bytes[0] : 0;
}

SEC("tc") int safe_in_legacy_map(void *skb)
{
	struct value *value = FIND(legacy);

	return value ? value->bytes[11] : 0;
}

SEC("tc") int unsafe_in_legacy_map(void *skb)
{
	struct value *value = FIND(legacy);

	return value ? value->bytes[12] : 0;
}

SEC("tc") int unsafe_value_too_small_for_update(void *skb)
{
	struct value *value = FIND(small);

	return value ? bpf_map_update_elem(&hash, value, value, 0) : 0;
}

SEC("tc") int unsafe_bytes_as_socket(void *skb)
{
	__u64 bytes = 0;

	return bpf_map_update_elem(&sockets, &bytes, &bytes, 0);
}

SEC("tc") int unsafe_storage_of_hash_map(void *skb)
{
	return *(char *)bpf_get_local_storage(&hash, 0);
}

SEC("tc") int unknown_pointer_kept_in_map(void *skb)
{
	static __u64 *volatile kept;

	kept = &counter;
	return *kept;
}

SEC("2/7") int unknown_without_a_type(struct __sk_buff *skb)
{
	return skb->len;
}
