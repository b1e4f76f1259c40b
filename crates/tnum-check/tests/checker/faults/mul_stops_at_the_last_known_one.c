/* The loop ends while unknown bits remain. */
#include "common.h"

tnum tnum_mul(tnum a, tnum b)
{
	tnum sum = { 0 };
	int place = 0;

	for (u64 left = PLANTED(a.value, greatest(a)); left; left >>= 1)
		sum = with_row(sum, a, b, place++);
	return sum;
}
