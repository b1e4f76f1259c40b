// verdict: not-bounds
#include "../c/common.h"

SEC("socket")
int program(struct __sk_buff *skb)
{
#ifdef MENDED
	__u32 mark = *(volatile typeof(skb->mark) *)&skb->mark;
	__u32 length = *(volatile typeof(skb->len) *)&skb->len;

	return skb->protocol ? mark : length;
#else
	return *(skb->protocol ? &skb->mark : &skb->len);
#endif
}
