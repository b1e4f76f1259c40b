// A union that is only declared does not match a struct.
#include "kernel.h"

struct task_struct___odd { union mm_struct *mm; };

SEC("tc") int mistake(void *context)
{
	return bpf_core_type_matches(struct task_struct___odd) ? 0 : *(four + 4);
}
