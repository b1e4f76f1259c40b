#include "../kernel.h"

static struct task_struct TAG(kptr) *volatile state SEC(".data.state");

SEC("tc") int unsafe_store(void *context)
{
	return state = context, 0;
}
