/* The table lacks its last entry. */
#include "common.h"

static const u8 zeros_in_two_bits[PLANTED(3, 4)] = { 2, 0, 1 };

tnum ctz(tnum a)
{
	if (a.mask & 3 || zeros_in_two_bits[a.value & 3] == 2)
		return blur(0, 0x7f);
	return blur(zeros_in_two_bits[a.value & 3], 0);
}
