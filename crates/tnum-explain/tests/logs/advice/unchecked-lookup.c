// verdict: not-bounds
#include "../c/common.h"

SEC("socket")
int program(struct __sk_buff *skb)
{
	struct record *p = first_record();

#ifdef MENDED
	if (!p)
		return 0;
#endif
	return p->length;
}
