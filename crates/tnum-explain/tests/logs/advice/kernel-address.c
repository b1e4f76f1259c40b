// verdict: not-bounds
#include "../c/common.h"

SEC("kprobe/do_exit")
int program(__u64 *registers)
{
	int *address = (int *)registers[14], value;

#ifdef MENDED
	bpf_probe_read_kernel(&value, sizeof(value), address);
#else
	value = *address;
#endif
	return value;
}
