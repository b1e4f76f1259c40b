// verdict: not-bounds
#include "../c/common.h"

SEC("kprobe/do_exit")
int program(__u64 *registers)
{
#ifdef MENDED
	return *(__u8 *)bpf_get_current_task_btf();
#else
	return *(__u8 *)bpf_get_current_task();
#endif
}
