// A list node in a map's value is plain bytes.
#include "kernel.h"

struct item { long key; struct bpf_list_node node; };
ARRAY(items, struct item);

SEC("tc") int right(void *context)
{
	__builtin_memset(VALUE(items), 0, sizeof(struct item));
	return 0;
}
