// A global function ends what its caller relies on.
#include "kernel.h"

struct bpf_spin_lock lock SEC(".data.lock");

__noinline int leave(void) { return bpf_rcu_read_unlock(), 0; }
__noinline int unlock(void) { return bpf_spin_unlock(&lock), 0; }

SEC("lsm.s/file_open") int in_section(void *context)
{
	bpf_rcu_read_lock();
	return leave();
}

SEC("tc") int with_lock(void *context)
{
	bpf_spin_lock(&lock);
	return unlock();
}
