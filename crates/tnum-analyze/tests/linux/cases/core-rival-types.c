// The kernel has `nf_conn` and `nf_conn___init`. libbpf drops the second once the first has matched.
#include "kernel.h"

struct nf_conn { unsigned int mark; struct { int any; } ct; } __attribute__((preserve_access_index));

SEC("tc") int mistake(void *context)
{
	four[0] = bpf_core_field_offset(struct nf_conn, mark);
	return bpf_core_field_exists(struct nf_conn, ct) ? 0 : *(four + 4);
}
