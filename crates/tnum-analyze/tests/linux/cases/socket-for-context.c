// In tc this helper takes the packet, and not a socket.
#include "kernel.h"

SEC("tc") int mistake(struct __sk_buff *packet)
{
	return bpf_get_socket_cookie(NEEDED(bpf_skc_to_tcp_sock(NEEDED(packet->sk))));
}
