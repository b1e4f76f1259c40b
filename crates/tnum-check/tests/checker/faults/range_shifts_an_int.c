/* `1 << n` where `1ULL << n` was meant. */
#include "common.h"

tnum tnum_range(u64 low, u64 high)
{
	int n = fls64(low ^ high);

	return blur(low, n == 64 ? U64_MAX : (PLANTED(1, 1ULL) << n) - 1);
}
