/* A conversion to int loses the upper half of a truth value. */
#include "common.h"

PLANTED(int, bool) tnum_overlap(tnum a, tnum b)
{
	u64 conflicts = (a.value ^ b.value) & ~(a.mask | b.mask);

	return conflicts ? 0 : a.value ? a.value : 1;
}
