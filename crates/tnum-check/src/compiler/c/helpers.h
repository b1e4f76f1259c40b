/* Stands in for <linux/kernel.h> and the headers of its arithmetic helpers. */
#pragma once
#line 1 "<stand-in>"

#include <linux/types.h>

#define EXPORT_SYMBOL(name)
#define EXPORT_SYMBOL_GPL(name)
#define fallthrough ((void)0)
#define likely(condition) ((condition) != 0)
#define unlikely(condition) ((condition) != 0)
#define WARN_ON(condition) ((condition) != 0)
#define WARN_ON_ONCE(condition) ((condition) != 0)
#define WARN_ONCE(condition, ...) ((condition) != 0)
#define BUG() __builtin_trap()
#define BUG_ON(condition) ((condition) ? BUG() : (void)0)
#define BUILD_BUG_ON(condition) BUG_ON(condition)
#define BUILD_BUG_ON_INVALID(expression) ((void)0)
#define static_assert(condition, ...) _Static_assert(condition, #condition)
#define unreachable() __builtin_unreachable()
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

#define BITS_PER_BYTE 8
#define BITS_PER_LONG_LONG 64
#define BITS_PER_TYPE(type) (8 * sizeof(type))
#define U8_MAX ((u8)0xff)
#define U16_MAX ((u16)0xffff)
#define U32_MIN 0u
#define U32_MAX 0xffffffffu
#define U64_MAX 0xffffffffffffffffull
#define S8_MAX ((s8)0x7f)
#define S16_MAX ((s16)0x7fff)
#define S32_MAX 0x7fffffff
#define S64_MAX 0x7fffffffffffffffll
#define S8_MIN ((s8)~S8_MAX)
#define S16_MIN ((s16)~S16_MAX)
#define S32_MIN (~S32_MAX)
#define S64_MIN (~S64_MAX)
#ifndef INT_MAX
#define INT_MAX S32_MAX
#define INT_MIN S32_MIN
#define UINT_MAX U32_MAX
#define LONG_MAX 0x7fffffffffffffffl
#define LONG_MIN (~LONG_MAX)
#define ULONG_MAX 0xfffffffffffffffful
#define LLONG_MAX S64_MAX
#define LLONG_MIN S64_MIN
#define ULLONG_MAX U64_MAX
#endif

#define BIT(index) (1ul << (index))
#define BIT_ULL(index) (1ull << (index))
#define GENMASK(top, bottom) (~0ul >> (63 - (top)) & ~0ul << (bottom))
#define GENMASK_ULL(top, bottom) (~0ull >> (63 - (top)) & ~0ull << (bottom))
#define lower_32_bits(word) ((u32)(word))
#define upper_32_bits(word) ((u32)((u64)(word) >> 32))

#define __TNUM_PICK(a, relation, b) \
	({ __auto_type __left = (a); __auto_type __right = (b); __left relation __right ? __left : __right; })
#define min(a, b) __TNUM_PICK(a, <, b)
#define max(a, b) __TNUM_PICK(a, >, b)
#define min_t(type, a, b) min((type)(a), (type)(b))
#define max_t(type, a, b) max((type)(a), (type)(b))
#define min3(a, b, c) min(min(a, b), c)
#define max3(a, b, c) max(max(a, b), c)
#define __TNUM_PICK_AMONG(array, length, relation) ({                     \
	__auto_type __best = (array)[0];                                  \
	for (int __next = 1; __next < (length); __next++)                 \
		if ((array)[__next] relation __best)                      \
			__best = (array)[__next];                         \
	__best; })
#define min_array(array, length) __TNUM_PICK_AMONG(array, length, <)
#define max_array(array, length) __TNUM_PICK_AMONG(array, length, >)
#ifndef __TNUM_HAS_STDLIB
/* The kernel's reads an unsigned operand as signed, and keeps its width. */
#define __TNUM_ABS_AS(type, word) ({ type __signed_word = (word); (type)(__signed_word < 0 ? -__signed_word : __signed_word); })
#define abs(word) __builtin_choose_expr(sizeof(word) == 8, __TNUM_ABS_AS(s64, word), \
	__builtin_choose_expr(sizeof(word) == 4, __TNUM_ABS_AS(s32, word),           \
	__builtin_choose_expr(sizeof(word) == 2, __TNUM_ABS_AS(s16, word), __TNUM_ABS_AS(s8, word))))
#endif
#define clamp(word, least, greatest) min(max(word, least), greatest)
#define swap(a, b) ({ __auto_type __first = (a); (a) = (b); (void)((b) = __first); })

#define swab16(word) __builtin_bswap16(word)
#define swab32(word) __builtin_bswap32(word)
#define swab64(word) __builtin_bswap64(word)
#define hweight8(word) hweight32((u8)(word))
#define hweight16(word) hweight32((u16)(word))
#define hweight32(word) ((u32)__builtin_popcount(word))
#define hweight64(word) ((unsigned long)__builtin_popcountll(word))
#define ffs(word) __builtin_ffs(word)
#define check_add_overflow __builtin_add_overflow
#define check_sub_overflow __builtin_sub_overflow
#define check_mul_overflow __builtin_mul_overflow

static inline int fls64(u64 bits) { return bits == 0 ? 0 : 64 - __builtin_clzll(bits); }
static inline int fls(u32 bits) { return fls64(bits); }
static inline int ilog2(u64 bits) { return fls64(bits) - 1; }
static inline bool is_power_of_2(u64 bits) { return bits && (bits & -bits) == bits; }

/* Undefined for 0, in the kernel as here. */
static inline unsigned long __fls(u64 bits) { return 63 - __builtin_clzll(bits); }
static inline unsigned long __ffs(u64 bits) { return __builtin_ctzll(bits); }
static inline unsigned long __ffs64(u64 bits) { return __ffs(bits); }

static inline u64 rol64(u64 bits, u32 by) { return by % 64 ? bits << by % 64 | bits >> (64 - by % 64) : bits; }
static inline u64 ror64(u64 bits, u32 by) { return rol64(bits, -by); }
static inline u32 rol32(u32 bits, u32 by) { return rol64((u64)bits << 32 | bits, by); }
static inline u32 ror32(u32 bits, u32 by) { return rol32(bits, -by); }

static inline s64 sign_extend64(u64 bits, int sign)
{
	return bits >> sign & 1 ? bits | ~0ull << sign : bits & ~(~0ull << sign);
}
static inline s32 sign_extend32(u32 bits, int sign)
{
	return bits >> sign & 1 ? bits | ~0u << sign : bits & ~(~0u << sign);
}

static inline u64 div64_u64(u64 a, u64 b) { return a / b; }
static inline s64 div64_s64(s64 a, s64 b) { return a / b; }
static inline u64 div_u64(u64 a, u32 b) { return a / b; }
static inline s64 div_s64(s64 a, s32 b) { return a / b; }
#define div64_u64_rem(a, b, rest) __TNUM_DIVIDE(u64, a, u64, b, rest)
#define div_u64_rem(a, b, rest) __TNUM_DIVIDE(u64, a, u32, b, rest)
#define div_s64_rem(a, b, rest) __TNUM_DIVIDE(s64, a, s32, b, rest)
#define __TNUM_DIVIDE(wide, a, narrow, b, rest) \
	({ wide __dividend = (a); narrow __divisor = (b); *(rest) = __dividend % __divisor; __dividend / __divisor; })
/* Divides `a` in place, and gives the remainder. */
#define do_div(a, b) ({ u32 __rest; (a) = div_u64_rem(a, b, &__rest); __rest; })

int snprintf(char *, size_t, const char *, ...);
int scnprintf(char *, size_t, const char *, ...);
void *memset(void *, int, size_t);
void *memcpy(void *, const void *, size_t);
size_t strlen(const char *);
