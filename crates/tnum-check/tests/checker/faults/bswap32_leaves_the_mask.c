/* The unknown bits do not move with their bytes. */
#include "common.h"

tnum tnum_bswap32(tnum a)
{
	return blur(swab32(a.value), PLANTED((u32)a.mask, swab32(a.mask)));
}
