/* The answer must lie above the bound, and not at it. */
#include "common.h"

typedef struct { u16 value, mask; } short_tnum;

u16 tnum_step(short_tnum t, u16 bound)
{
	u16 member = t.value | t.mask;

	for (u16 bit = 0x8000; bit; bit >>= 1)
		if (t.mask & bit && (member ^ bit) PLANTED(>=, >) bound)
			member ^= bit;
	return member;
}
