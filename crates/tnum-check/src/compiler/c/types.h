/* Stands in for <linux/types.h>. */
#pragma once
#line 1 "<stand-in>"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Whatever includes this is read as a 64-bit kernel builds it. */
typedef int __tnum_kernel_code;
#ifndef __KERNEL__
#define __KERNEL__ 1
#endif
#ifndef CONFIG_64BIT
#define CONFIG_64BIT 1
#endif
#define BITS_PER_LONG 64
#define __BITS_PER_LONG 64
#ifndef CONFIG_ARCH_SUPPORTS_INT128
#define CONFIG_ARCH_SUPPORTS_INT128 1
#endif

/* 1 if the option is defined as 1, and 0 if it is not defined. */
#define IS_ENABLED(option) __TNUM_IS_ONE(option)
#define __TNUM_IS_ONE(value) __TNUM_SECOND(__TNUM_PAIR_IF_##value, 0, 0)
#define __TNUM_PAIR_IF_1 0, 1
#define __TNUM_SECOND(...) __TNUM_SECOND_OF(__VA_ARGS__)
#define __TNUM_SECOND_OF(first, second, ...) second

#define __PASTE(a, b) __TNUM_PASTE(a, b)
#define __TNUM_PASTE(a, b) a##b

#define __TNUM_INTEGERS(bits, type)                  \
	typedef unsigned type u##bits, __u##bits;    \
	typedef signed type s##bits, __s##bits;

__TNUM_INTEGERS(8, char)
__TNUM_INTEGERS(16, short)
__TNUM_INTEGERS(32, int)
__TNUM_INTEGERS(64, long long)
typedef unsigned __int128 u128;
typedef __int128 s128;
typedef long ssize_t;

#define __maybe_unused
#define __always_unused
#define __must_check
#define __pure
#define __force
#define noinline
#define __attribute_const__
#ifndef __always_inline
#define __always_inline inline
#endif
