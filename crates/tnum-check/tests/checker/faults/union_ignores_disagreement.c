/* A bit that is 0 in one operand and 1 in the other stays known. */
#include "common.h"

tnum tnum_union(tnum a, tnum b)
{
	return blur(a.value, a.mask | b.mask | PLANTED(0, (a.value ^ b.value)));
}
