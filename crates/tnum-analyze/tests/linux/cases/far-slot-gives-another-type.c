// The result has the type of whichever kptr it comes from.
#include "kernel.h"

struct small { long word; };
struct far_apart { struct small TAG(kptr) *first; char gap[16384]; struct small TAG(kptr) *last; };
ARRAY(slots, struct far_apart);

struct big { long words[64]; } TAG(kptr) *global;

SEC("tc") int mistake(struct __sk_buff *packet)
{
	struct far_apart *value = VALUE(slots);
	void *slot = packet->mark ? &value->first : &value->last;

	bpf_obj_drop_impl(NEEDED(NEW(struct small)), 0);
	bpf_obj_drop_impl(NEEDED(NEW(struct big)), 0);
	HIDE(slot);
	if (packet->priority)
		slot = &global;
	HIDE(slot);
	return NEEDED((struct big *)bpf_kptr_xchg(slot, 0))->words[63] = 1;
}
