// SPDX-License-Identifier: MIT OR Apache-2.0
/*
 * Optimal multiplication of tnums, in a fixed number of steps for each bit.
 * docs/multiplication.md has the proof; its outline follows.
 *
 * To decide bit k of x * y, write out the long multiplication. Bit i of one
 * operand "faces" bit k - i of the other: they meet in column k. Let F be the
 * value of the columns below k, minus the value of column k, and H = 2^k.
 * Bit k of the product is the parity of floor(F / H), and flipping one bit of
 * an operand moves F by at most H. So bit k is known exactly when all members
 * of the operands give the same floor(F / H), and it is enough to compare the
 * least F with the greatest.
 */
#include <linux/tnum.h>

/*
 * Measures, for all k at once, how far the bits of @mask can move F while the
 * other operand stays at @other. If bit k of the result is set, they move it by
 * H or more. If bit k is clear, they move it by less than 2H.
 */
static u64 tnum_mul_long_moves(u64 mask, u64 other)
{
	/* The nonzero digits of the non-adjacent form of @other. */
	u64 digits = (other + (other >> 1)) ^ (other >> 1);
	u64 sum = 0, carries = 0;
	int i;

	/* Add up digits << i for each bit i of @mask, and note every carry. */
	for (i = 0; i < 64 && mask >> i; i++) {
		u64 term = (digits << i) & -((mask >> i) & 1);
		u64 next = sum + term;

		carries |= (sum & term) | ((sum | term) & ~next);
		sum = next;
	}
	return carries;
}

/*
 * Decides bit k of the product, given that each leg is shorter than 2H. Bit k
 * of the result is set if that bit varies; the other bits mean nothing. Bit i
 * of @faces_a is bit k - i of @b, and bit i of @faces_b is bit k - i of @a.
 */
static u64 tnum_mul_column(struct tnum a, struct tnum faces_a,
			   struct tnum b, struct tnum faces_b)
{
	/* Setting a bit lowers F if it faces a 1, and raises F if a 0. */
	u64 a_low = a.value | (a.mask & faces_a.value);
	u64 b_low = b.value | (b.mask & faces_b.value);
	u64 a_high = a.value | (a.mask & ~(faces_a.value | faces_a.mask));
	u64 b_high = b.value | (b.mask & ~(faces_b.value | faces_b.mask));
	/* A pair is two unknown bits that face each other. */
	u64 a_pair = a.mask & faces_a.mask;
	u64 b_pair = b.mask & faces_b.mask;
	/* Three legs lead from the least F, at start, to the greatest. */
	u64 start = a_low * b_low;
	u64 second = a_low * b.value;
	u64 third = a_high * b.value;
	u64 end = a_high * b_high;
	u64 varies;

	/* Two pairs always move F by H or more. */
	if (a_pair & (a_pair - 1))
		return ~0ULL;

	/* A leg is H or longer, or crosses a multiple of H. */
	varies = (second - start) | (third - second) | (end - third);
	varies |= (start ^ second) | (start ^ third) | (start ^ end);

	/* Both bits of a lone pair may lower F further; one may raise it. */
	varies |= start ^ ((a_low | a_pair) * (b_low | b_pair));
	varies |= start ^ ((a_high | a_pair) * b_high);
	varies |= start ^ (a_high * (b_high | b_pair));
	return varies;
}

/*
 * Returns the least tnum that holds x * y for all x in @a and y in @b. Each bit
 * is decided alone, so the low 32 bits are optimal for a 32-bit product too.
 */
struct tnum tnum_mul(struct tnum a, struct tnum b)
{
	struct tnum faces_a = { 0, 0 }, faces_b = { 0, 0 };
	u64 least = a.value * b.value, mask;
	int k;

	if (!a.mask && !b.mask)
		return (struct tnum){ .value = least, .mask = 0 };

	/* Leg 1 clears b's bits that face a 1: longest for the least a. */
	mask = tnum_mul_long_moves(b.mask, a.value);
	/* Leg 2 takes a from its low corner to its high one, at the least b. */
	mask |= tnum_mul_long_moves(a.mask, b.value);
	/* Leg 3 sets b's bits that face a 0: longest for the greatest a. */
	mask |= tnum_mul_long_moves(b.mask, a.value | a.mask);

	for (k = 0; k < 64; k++) {
		u64 bit = 1ULL << k;

		/* Bits 0 to k of the other operand, in reverse order. */
		faces_a.value = (faces_a.value << 1) | ((b.value >> k) & 1);
		faces_a.mask = (faces_a.mask << 1) | ((b.mask >> k) & 1);
		faces_b.value = (faces_b.value << 1) | ((a.value >> k) & 1);
		faces_b.mask = (faces_b.mask << 1) | ((a.mask >> k) & 1);

		if (!(mask & bit))
			mask |= tnum_mul_column(a, faces_a, b, faces_b) & bit;
	}

	return (struct tnum){ .value = least & ~mask, .mask = mask };
}
