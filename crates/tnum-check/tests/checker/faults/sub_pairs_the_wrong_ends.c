/* The least difference needs the greatest subtrahend. */
#include "common.h"

tnum tnum_sub(tnum a, tnum b)
{
	u64 least = a.value - PLANTED(b.value, greatest(b)), most = greatest(a) - b.value;

	return blur(least, a.mask | b.mask | (least ^ most));
}
