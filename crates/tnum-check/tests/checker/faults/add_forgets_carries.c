/* Unknown carries are taken for known. */
#include "common.h"

tnum tnum_add(tnum a, tnum b)
{
	u64 least = a.value + b.value, most = greatest(a) + greatest(b);

	return blur(least, a.mask | b.mask | PLANTED(0, (least ^ most)));
}
