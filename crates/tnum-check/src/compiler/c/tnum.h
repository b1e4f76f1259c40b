/* Stands in for <linux/tnum.h> where a tnum.c comes without its header. */
#pragma once
#line 1 "<stand-in>"

#include <linux/types.h>

typedef struct tnum { u64 value, mask; } __tnum;

extern const __tnum tnum_unknown;

/* `tnum_arshift` is left out: its parameters differ between versions. */
#define __TNUM_UNARY(name) __tnum tnum_##name(__tnum);
#define __TNUM_BINARY(name) __tnum tnum_##name(__tnum, __tnum);
#define __TNUM_COUNTED(name) __tnum tnum_##name(__tnum, u8);
__TNUM_UNARY(neg) __TNUM_UNARY(subreg) __TNUM_UNARY(clear_subreg)
__TNUM_UNARY(bswap16) __TNUM_UNARY(bswap32) __TNUM_UNARY(bswap64)
__TNUM_BINARY(add) __TNUM_BINARY(sub) __TNUM_BINARY(mul)
__TNUM_BINARY(and) __TNUM_BINARY(or) __TNUM_BINARY(xor)
__TNUM_BINARY(intersect) __TNUM_BINARY(union) __TNUM_BINARY(with_subreg)
__TNUM_COUNTED(lshift) __TNUM_COUNTED(rshift) __TNUM_COUNTED(cast)
__tnum tnum_const(u64), tnum_range(u64, u64), tnum_const_subreg(__tnum, u32);
bool tnum_in(__tnum, __tnum), tnum_overlap(__tnum, __tnum), tnum_is_aligned(__tnum, u64);
u64 tnum_step(__tnum, u64);

static inline bool tnum_is_const(__tnum t) { return t.mask == 0; }
static inline bool tnum_is_unknown(__tnum t) { return t.mask == ~0ull; }
static inline bool tnum_equals_const(__tnum t, u64 n) { return (t.mask | (t.value ^ n)) == 0; }
static inline bool tnum_subreg_is_const(__tnum t) { return (u32)tnum_subreg(t).mask == 0; }
