/* An unsigned int is shifted by 32 or more. */
#include "common.h"

tnum tnum_cast(tnum a, u8 bytes)
{
	u64 kept = (PLANTED(1u, 1ull) << 8 * bytes) - 1;

	return blur(a.value & kept, a.mask & kept);
}
