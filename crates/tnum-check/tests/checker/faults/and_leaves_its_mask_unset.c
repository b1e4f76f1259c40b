/* One path never sets the mask. */
#include "common.h"

tnum tnum_and(tnum a, tnum b)
{
	tnum both PLANTED(, = { 0 });

	both.value = a.value & b.value;
	if (a.mask || b.mask)
		both.mask = (greatest(a) & greatest(b)) ^ both.value;
	return both;
}
