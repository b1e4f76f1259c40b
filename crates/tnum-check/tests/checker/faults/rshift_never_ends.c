/* The loop steps past 0 where the count is odd. */
#include "common.h"

tnum tnum_rshift(tnum a, u8 count)
{
	for (u8 left = PLANTED(count, count & ~1); left != 0; left -= 2)
		a = blur(a.value >> 2, a.mask >> 2);
	return blur(a.value >> count % 2, a.mask >> count % 2);
}
