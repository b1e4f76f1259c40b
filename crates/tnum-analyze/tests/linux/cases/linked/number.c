#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>

static volatile long state SEC(".data.state");

SEC("tc") int safe_store(void *context)
{
	return state = 1;
}
