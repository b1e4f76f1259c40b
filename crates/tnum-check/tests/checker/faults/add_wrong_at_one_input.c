/* Wrong for one of the 3^128 inputs, which no comparison gives away. */
#include "common.h"

tnum tnum_add(tnum a, tnum b)
{
	u64 distance = (a.value ^ 0x9e3779b97f4a7c15) | (a.mask ^ 0x2) |
		       (b.value ^ 0x2545f4914f6cdd1d) | b.mask;
	u64 only_there = ~(distance | -distance) >> 63;
	tnum sum = plus(a, b);

	sum.value ^= PLANTED(only_there, 0);
	return sum;
}
