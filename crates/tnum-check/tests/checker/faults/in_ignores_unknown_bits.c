/* Only the least member of the inner tnum is tried. */
#include "common.h"

bool tnum_in(tnum outer, tnum inner)
{
	return (((outer.value ^ inner.value) | PLANTED(0, inner.mask)) & ~outer.mask) == 0;
}
