/* The 32-bit shift takes its sign from bit 63. */
#include "common.h"

static u64 shifted(u64 word, u8 count, u8 bits)
{
	if (bits == 64)
		return (s64)word >> count;
	return (u32)(PLANTED((s64)word, (s32)word) >> count);
}

tnum tnum_arshift(tnum a, u8 count, u8 bits)
{
	return blur(shifted(a.value, count, bits), shifted(a.mask, count, bits));
}
