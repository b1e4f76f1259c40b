// Linux's tnum.c behind the signature that all contenders share. It is included, so that its
// functions are inlined and pay for no second call.

#include <kernel/bpf/tnum.c>

#define ROW(name, expression)                                                                      \
    __attribute__((visibility("default"))) struct tnum linux_##name(struct tnum a, struct tnum b,  \
                                                                    struct tnum c) {               \
        return expression;                                                                         \
    }

ROW(add, tnum_add(a, b))
ROW(sub, tnum_sub(a, b))
ROW(mul, tnum_mul(a, b))
ROW(and, tnum_and(a, b))
ROW(or, tnum_or(a, b))
ROW(xor, tnum_xor(a, b))
ROW(shl, tnum_lshift(a, b.value))
ROW(lshr, tnum_rshift(a, b.value))
ROW(ashr, tnum_arshift(a, b.value, 64))
ROW(low_half, tnum_subreg(a))
ROW(with_low_half, tnum_with_subreg(a, b))
ROW(assume_eq, tnum_intersect(a, b))
