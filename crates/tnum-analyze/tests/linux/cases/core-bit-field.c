// libbpf leaves the size of a load from a bit field alone.
#include "kernel.h"

struct sk_buff___wide { unsigned int cloned : 1; } __attribute__((preserve_access_index));

SEC("tp_btf/kfree_skb") int right(struct sk_buff___wide **arguments)
{
	return arguments[0]->cloned;
}
