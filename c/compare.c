// SPDX-License-Identifier: MIT OR Apache-2.0
/*
 * Compares c/tnum_mul.c with the library's multiplication on 10 million pairs.
 * Link it with libtnum_capi, whose function has the same name.
 */
#include <stdio.h>

#define tnum_mul tnum_mul_in_c
#include "tnum_mul.c"
#undef tnum_mul

struct tnum tnum_mul(struct tnum a, struct tnum b);

#define PAIRS 10000000

/* SplitMix64. */
static u64 random_bits(void)
{
	static u64 state;
	u64 x = state += 0x9e3779b97f4a7c15ULL;

	x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
	x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
	return x ^ (x >> 31);
}

static u64 few_bits(void)
{
	u64 bits = 0;

	for (int count = random_bits() % 6; count > 0; count--)
		bits |= 1ULL << random_bits() % 64;
	return bits;
}

/* Uniform words would leave almost every bit of a product unknown. */
static u64 random_word(void)
{
	u64 word = random_bits();
	int shift = random_bits() % 64, period = 1 + random_bits() % 12;

	switch (random_bits() % 8) {
	case 0:
		return few_bits();
	case 1:
		return word % 256;
	case 2:
		return word >> shift;
	case 3:
		return word << shift;
	case 4:
		return ~0ULL >> word % 64 << shift;
	case 5:
		word &= (1ULL << period) - 1;
		for (; period < 64; period *= 2)
			word |= word << period;
		return word;
	case 6:
		word &= random_bits();
		return word & random_bits();
	default:
		return word;
	}
}

static struct tnum random_tnum(void)
{
	u64 mask = random_bits() % 2 ? few_bits() : random_word();
	u64 known = random_word();

	if (random_bits() % 3 == 0)
		known = ~known;
	return (struct tnum){ .value = known & ~mask, .mask = mask };
}

static void print(const char *name, struct tnum t)
{
	printf("%-8s (%#llx; %#llx)\n", name, (unsigned long long)t.value,
	       (unsigned long long)t.mask);
}

int main(void)
{
	for (int i = 0; i < PAIRS; i++) {
		struct tnum a = random_tnum(), b = random_tnum();
		struct tnum in_c = tnum_mul_in_c(a, b), library = tnum_mul(a, b);

		if (in_c.value != library.value || in_c.mask != library.mask) {
			printf("the products of pair %d differ\n", i);
			print("a", a);
			print("b", b);
			print("C", in_c);
			print("library", library);
			return 1;
		}
	}
	printf("c/tnum_mul.c agrees with the library on %d pairs\n", PAIRS);
	return 0;
}
