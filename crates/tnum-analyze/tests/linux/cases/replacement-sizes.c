// The kernel compares only the names of the structures that a replacement takes.
#include "kernel.h"

SEC("freplace/configure") int assumes(struct xdp_md *frame, int (*settings)[100])
{
	return (*NEEDED(settings))[99];
}
