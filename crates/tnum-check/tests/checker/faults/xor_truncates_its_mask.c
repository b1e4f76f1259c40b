/* A 32-bit variable loses the upper unknown bits. */
#include "common.h"

tnum tnum_xor(tnum a, tnum b)
{
	PLANTED(u32, u64) unknown = a.mask | b.mask;

	return blur(a.value ^ b.value, unknown);
}
