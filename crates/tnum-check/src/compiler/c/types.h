/* Stands in for <linux/types.h>. */
#pragma once
#line 1 "<stand-in>"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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
