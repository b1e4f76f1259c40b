/* A 1 that only one operand knows becomes 0. */
#include "common.h"

tnum tnum_intersect(tnum a, tnum b)
{
	return blur(a.value PLANTED(&, |) b.value, a.mask & b.mask);
}
