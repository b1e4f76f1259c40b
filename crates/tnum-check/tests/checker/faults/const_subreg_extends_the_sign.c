/* A signed parameter spills its sign into the upper half. */
#include "common.h"

tnum tnum_const_subreg(tnum a, PLANTED(s32, u32) low)
{
	return blur(a.value >> 32 << 32 | low, a.mask >> 32 << 32);
}
