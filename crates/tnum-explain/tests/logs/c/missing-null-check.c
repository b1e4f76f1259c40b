// verdict: not-bounds
// because: the lookup can fail
#include "common.h"

SEC("socket")
int filter(struct __sk_buff *skb)
{
	struct record *record = first_record();
	return record->length;
}
