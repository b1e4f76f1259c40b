#include <linux/kernel.h>
#include <linux/tnum.h>

struct tnum tnum_blur(u64 sample, u64 unknown)
{
	return (struct tnum){ sample & ~unknown, unknown };
}

struct tnum tnum_add(struct tnum a, struct tnum b)
{
	u64 least = a.value + b.value;

	return tnum_blur(least, a.mask | b.mask | (least ^ (least + a.mask + b.mask)));
}

struct tnum tnum_mul(struct tnum a, struct tnum b)
{
	struct tnum sum = { 0 };

	for (int place = 0; place < 64; place++) {
		struct tnum row = { b.value << place, b.mask << place };

		if (a.mask >> place & 1)
			row = tnum_blur(0, row.value | row.mask);
		if ((a.value | a.mask) >> place & 1)
			sum = tnum_add(sum, row);
	}
	return sum;
}
