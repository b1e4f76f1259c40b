// verdict: out-of-bounds
// because: a length from the packet indexes a 16-byte array on the stack
#include "common.h"

SEC("socket")
int filter(struct __sk_buff *skb)
{
	struct record *record = first_record();
	__u8 header[4], table[16] = {};

	if (!record || bpf_skb_load_bytes(skb, 0, header, sizeof header))
		return 0;
	if (header[0] != 1 && header[0] != 2)
		return 0;
	table[header[1]] = 1;
	return bpf_skb_load_bytes(skb, 4, table, 8) + table[9];
}
