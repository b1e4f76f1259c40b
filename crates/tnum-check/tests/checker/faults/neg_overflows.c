/* The least s64 has no negation. */
#include "common.h"

tnum tnum_neg(tnum a)
{
	return a.mask ? blur(0, U64_MAX) : blur(-PLANTED((s64)a.value, a.value), 0);
}
