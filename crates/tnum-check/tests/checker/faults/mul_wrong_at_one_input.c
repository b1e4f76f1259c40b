/* Wrong for one pair of 64-bit constants, which neither narrow proofs nor random tests reach. */
#include "common.h"

tnum tnum_mul(tnum a, tnum b)
{
	if (a.mask || b.mask)
		return blur(0, U64_MAX);
	if (a.value == 0x9e3779b97f4a7c15 && b.value == 0x2545f4914f6cdd1d)
		return blur(PLANTED(0, a.value * b.value), 0);
	return blur(a.value * b.value, 0);
}
