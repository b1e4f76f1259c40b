/* The complement of a 32-bit constant has no upper half. */
#include "common.h"

tnum tnum_clear_subreg(tnum a)
{
	const u64 upper = ~PLANTED(0xffffffff, 0xffffffffull);

	return blur(a.value & upper, a.mask & upper);
}
