#pragma once
#include <linux/types.h>

struct tnum { u64 value, mask; };

struct tnum tnum_blur(u64 sample, u64 unknown);
struct tnum tnum_add(struct tnum a, struct tnum b);
struct tnum tnum_mul(struct tnum a, struct tnum b);
