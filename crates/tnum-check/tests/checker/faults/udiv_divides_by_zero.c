/* BPF makes x / 0 equal 0, and C does not. */
#include "common.h"

tnum udiv(tnum a, tnum b)
{
	if (a.mask || b.mask)
		return blur(0, U64_MAX);
	return blur(PLANTED(true, b.value) ? a.value / b.value : 0, 0);
}
