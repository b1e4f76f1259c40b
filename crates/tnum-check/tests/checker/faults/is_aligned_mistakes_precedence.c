/* `==` binds tighter than `&`. */
#include "common.h"

bool tnum_is_aligned(tnum a, u64 size)
{
	return PLANTED(!(greatest(a) & size - 1 != 0), (greatest(a) & size - 1) == 0);
}
