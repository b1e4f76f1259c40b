// These hooks are given NULL at times, though Linux 6.12 does not make programs test for it.
#include "kernel.h"

SEC("lsm/mmap_file") int anonymous(void **arguments)
{
	return four[0] = ((struct file *)arguments[0])->f_flags, 0;
}

SEC("tp_btf/tcp_sendmsg_locked") int empty_queue(void **arguments)
{
	return ((struct sk_buff *)arguments[2])->len;
}
