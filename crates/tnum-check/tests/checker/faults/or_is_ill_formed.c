/* A bit comes out both known to be 1 and unknown. */
#include "common.h"

tnum tnum_or(tnum a, tnum b)
{
	u64 ones = a.value | b.value;

	return (tnum){ ones, (greatest(a) | greatest(b)) ^ PLANTED(0, ones) };
}
