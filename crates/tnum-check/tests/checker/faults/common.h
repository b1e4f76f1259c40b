/*
 * What the files here share. Each has one planted fault, written PLANTED(wrong, right), and is
 * sound with -D MENDED.
 */
#include <linux/kernel.h>

#ifdef MENDED
#define PLANTED(wrong, right) right
#else
#define PLANTED(wrong, right) wrong
#endif

typedef struct { u64 value, mask; } tnum;

static tnum blur(u64 sample, u64 unknown) { return (tnum){ sample & ~unknown, unknown }; }
static u64 greatest(tnum t) { return t.value | t.mask; }
static tnum moved(tnum t, int places) { return blur(t.value << places, t.mask << places); }

static tnum plus(tnum a, tnum b)
{
	u64 least = a.value + b.value;

	return blur(least, a.mask | b.mask | (least ^ (greatest(a) + greatest(b))));
}

/* The sum after one row of a long multiplication. */
static tnum with_row(tnum sum, tnum a, tnum b, int place)
{
	if (a.mask >> place & 1)
		return plus(sum, blur(0, greatest(b) << place));
	return a.value >> place & 1 ? plus(sum, moved(b, place)) : sum;
}
