/*
 * Known bits of 32-bit words, in plain C and with names of its own.
 *
 *     tnum check examples/check/bits.c --as bits_invert=not --as bits_ones=popcount --as bits_least=umin
 *
 * One of the three is wrong.
 */
#include <stdint.h>

typedef struct {
	uint32_t value; /* The bits known to be 1. */
	uint32_t mask;  /* The unknown bits. */
} bits;

bits bits_invert(bits a)
{
	return (bits){ .value = ~(a.value | a.mask), .mask = a.mask };
}

/* At most 32 bits are set, so five bits hold the count. */
bits bits_ones(bits a)
{
	if (a.mask == 0)
		return (bits){ .value = __builtin_popcount(a.value) };
	return (bits){ .mask = 0x1f };
}

/* The lesser of two words is one of them. */
bits bits_least(bits a, bits b)
{
	uint32_t unknown = a.mask | b.mask | (a.value ^ b.value);

	return (bits){ .value = a.value & ~unknown, .mask = unknown };
}
