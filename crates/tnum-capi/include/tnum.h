// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Tristate numbers, with the names, layout and conventions of Linux's tnum.h.
// Link with -ltnum_capi. Every function is thread-safe and returns for all arguments.
// Results are optimal unless a comment says otherwise.

#ifndef TNUM_H
#define TNUM_H

// Generated from src/ by cbindgen. Do not edit.

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// An integer whose bits are each 0, 1 or unknown. A bit set in both fields is read as unknown.
struct tnum {
  // The bits known to be 1.
  uint64_t value;
  // The unknown bits.
  uint64_t mask;
};

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Every bit unknown.
extern const struct tnum tnum_unknown;

// `a + b`.
struct tnum tnum_add(struct tnum a, struct tnum b);

// `a - b`.
struct tnum tnum_sub(struct tnum a, struct tnum b);

// `-a`.
struct tnum tnum_neg(struct tnum a);

// `a * b`.
struct tnum tnum_mul(struct tnum a, struct tnum b);

// Unsigned `a / b`, with `x / 0 = 0`. Sound, and nearly always optimal, as are the next three.
//
// Wherever a function takes a `bitness`, 32 means that it works on the low halves and
// zero-extends its result. Any other number means 64.
struct tnum tnum_udiv(struct tnum a, struct tnum b, uint8_t bitness);

// Unsigned `a % b`, with `x % 0 = x`.
struct tnum tnum_urem(struct tnum a, struct tnum b, uint8_t bitness);

// Signed `a / b`, rounded toward zero, with `x / 0 = 0` and `MIN / -1 = MIN`.
struct tnum tnum_sdiv(struct tnum a, struct tnum b, uint8_t bitness);

// Signed `a % b`, with the sign of `a`, `x % 0 = x` and `MIN % -1 = 0`.
struct tnum tnum_srem(struct tnum a, struct tnum b, uint8_t bitness);

// `a & b`.
struct tnum tnum_and(struct tnum a, struct tnum b);

// `a | b`.
struct tnum tnum_or(struct tnum a, struct tnum b);

// `a ^ b`.
struct tnum tnum_xor(struct tnum a, struct tnum b);

// `a << count`. Every shift takes its count modulo the width.
struct tnum tnum_lshift(struct tnum a, uint8_t count);

// `a >> count`, filling with zeros.
struct tnum tnum_rshift(struct tnum a, uint8_t count);

// `a >> count`, filling with the sign bit.
struct tnum tnum_arshift(struct tnum a, uint8_t count, uint8_t bitness);

// `a << count`, for a count that is a tnum.
struct tnum tnum_shl(struct tnum a, struct tnum count, uint8_t bitness);

// `a >> count`, filling with zeros, for a count that is a tnum.
struct tnum tnum_lshr(struct tnum a, struct tnum count, uint8_t bitness);

// `a >> count`, filling with the sign bit, for a count that is a tnum.
struct tnum tnum_ashr(struct tnum a, struct tnum count, uint8_t bitness);

// The lowest `bytes` bytes of `a`, under zeros. 8 or more keep all.
struct tnum tnum_cast(struct tnum a, uint8_t bytes);

// The low 32 bits of `a`, under zeros.
struct tnum tnum_subreg(struct tnum a);

// `a` with its low 32 bits cleared.
struct tnum tnum_clear_subreg(struct tnum a);

// `a` with the low 32 bits of `low`.
struct tnum tnum_with_subreg(struct tnum a, struct tnum low);

// `a` with `low` as its low 32 bits.
struct tnum tnum_const_subreg(struct tnum a, uint32_t low);

// The two lowest bytes of `a`, exchanged, under zeros.
struct tnum tnum_bswap16(struct tnum a);

// The four lowest bytes of `a` in the opposite order, under zeros.
struct tnum tnum_bswap32(struct tnum a);

// The bytes of `a` in the opposite order.
struct tnum tnum_bswap64(struct tnum a);

// The tnum whose only member is `value`.
struct tnum tnum_const(uint64_t value);

// The least tnum that holds all numbers between the two, which may come in either order. It
// usually holds others too, so it cannot serve as a bounds check.
struct tnum tnum_range(uint64_t low, uint64_t high);

// The least tnum that holds the members of both.
struct tnum tnum_union(struct tnum a, struct tnum b);

// The members that the two have in common. A tnum cannot be empty, so ask `tnum_overlap` first:
// a bit on which the two disagree comes out as 1.
struct tnum tnum_intersect(struct tnum a, struct tnum b);

// Whether the two have a member in common.
bool tnum_overlap(struct tnum a, struct tnum b);

// Whether every member of `inner` is one of `outer`.
bool tnum_in(struct tnum outer, struct tnum inner);

// The least member above `bound`, or the greatest member where there is none.
uint64_t tnum_step(struct tnum a, uint64_t bound);

// Whether every member is a multiple of `size`. A size of 0 asks for nothing, and gives true.
bool tnum_is_aligned(struct tnum a, uint64_t size);

// Whether no bit is unknown.
bool tnum_is_const(struct tnum a);

// Whether `value` is the only member.
bool tnum_equals_const(struct tnum a, uint64_t value);

// Whether every bit is unknown.
bool tnum_is_unknown(struct tnum a);

// Whether none of the low 32 bits is unknown.
bool tnum_subreg_is_const(struct tnum a);

// Prints `a` as `(0x4; 0x2)`. Like `snprintf`, it cuts the text to fit `size` bytes with the
// final NUL, and returns the uncut length. 41 bytes always suffice.
//
// # Safety
//
// `buffer` is null, or has room for `size` bytes.
int tnum_strn(char *buffer, size_t size, struct tnum a);

// Prints all 64 bits of `a`, the highest first, as `0`, `1` or `x`. It cuts the text as
// `tnum_strn` does, and returns 64.
//
// # Safety
//
// `buffer` is null, or has room for `size` bytes.
int tnum_sbin(char *buffer, size_t size, struct tnum a);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TNUM_H */
