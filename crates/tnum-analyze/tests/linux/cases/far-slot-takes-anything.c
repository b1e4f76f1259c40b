// Among many offsets, the kptr must still decide what may be stored in it.
#include "kernel.h"

struct small { long word; };
struct far_apart { struct small TAG(kptr) *first; char gap[16384]; struct small TAG(kptr) *last; };
ARRAY(slots, struct far_apart);

struct small sample;

SEC("tc") int mistake(struct __sk_buff *packet)
{
	struct far_apart *value = VALUE(slots);
	void *slot = packet->mark ? &value->first : &value->last;
	long junk = 0;

	HIDE(slot);
	bpf_kptr_xchg(slot, &junk);
	return 0;
}
