// The little that Linux's tnum.c needs in user space.
#pragma once

#include <linux/types.h>

static inline int fls64(u64 word) { return word ? 64 - __builtin_clzll(word) : 0; }

static inline size_t min(size_t a, size_t b) { return a < b ? a : b; }
