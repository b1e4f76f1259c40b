/*
 * A few operators with the kernel's names and headers, to try `tnum check` on. It is not the
 * kernel's code.
 *
 *     tnum check examples/check/tnum.c
 *     tnum check examples/check/tnum.c -D PATCHED
 *
 * The patch makes the multiplication more precise, and breaks tnum_range.
 */
#include <linux/kernel.h>
#include <linux/tnum.h>

/* The bits of `sample`, but for those in `unknown`. */
static struct tnum blur(u64 sample, u64 unknown)
{
	return (struct tnum){ sample & ~unknown, unknown };
}

static u64 greatest(struct tnum t)
{
	return t.value | t.mask;
}

struct tnum tnum_range(u64 low, u64 high)
{
#ifdef PATCHED
	return blur(low, BIT_ULL(fls64(low ^ high)) - 1);
#else
	return blur(low, low == high ? 0 : GENMASK_ULL(__fls(low ^ high), 0));
#endif
}

struct tnum tnum_union(struct tnum a, struct tnum b)
{
	return blur(a.value, (greatest(a) | greatest(b)) ^ (a.value & b.value));
}

/* A carry is known where the least and the greatest sum agree on it. */
struct tnum tnum_add(struct tnum a, struct tnum b)
{
	u64 least = a.value + b.value;

	return blur(least, a.mask | b.mask | (least ^ (greatest(a) + greatest(b))));
}

struct tnum tnum_mul(struct tnum a, struct tnum b)
{
	struct tnum sum = blur(0, 0);

	for (int place = 0; place < 64 && greatest(a) >> place; place++) {
		struct tnum row = { b.value << place, b.mask << place };

		if (a.value >> place & 1)
			sum = tnum_add(sum, row);
		if (a.mask >> place & 1)
#ifdef PATCHED
			sum = tnum_union(sum, tnum_add(sum, row));
#else
			sum = tnum_add(sum, blur(0, greatest(row)));
#endif
	}
	return sum;
}
