// Compares the library with Linux's tnum.c, whose symbols have been given the prefix linux_.
//
// It includes the kernel's header and not ours, so it also shows that the library links in
// place of tnum.c. With -DPLANT_FAULT it must fail.

#include <linux/tnum.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ROUNDS 1000000

#define LINUX(name, ...) ({ extern __typeof__(name) linux_##name; linux_##name(__VA_ARGS__); })
#define REQUIRE(condition) ((condition) ? (void)0 : fail(#condition))
#define SAME_TNUM(name, ...) (equal(name(__VA_ARGS__), LINUX(name, __VA_ARGS__)) ? (void)0 : fail(#name))
#define SAME_ANSWER(name, ...) (name(__VA_ARGS__) == LINUX(name, __VA_ARGS__) ? (void)0 : fail(#name))

static struct tnum a, b;

static void fail(const char *what) {
    printf("%s fails for (%#llx; %#llx), (%#llx; %#llx)\n", what, a.value, a.mask, b.value, b.mask);
    exit(1);
}

static bool equal(struct tnum x, struct tnum y) { return x.value == y.value && x.mask == y.mask; }

static u64 uniform(void) { return (u64)mrand48() << 32 | (u32)mrand48(); }

static u64 word(void) {
    switch (lrand48() % 5) {
    case 0: return (u64)(lrand48() % 3) - 1;
    case 1: return 1ULL << lrand48() % 64;
    case 2: return uniform() >> lrand48() % 64;
    case 3: return uniform() & uniform() & uniform();
    default: return uniform();
    }
}

static struct tnum operand(void) {
    u64 mask = word();
    return (struct tnum){word() & ~mask, mask};
}

static void compare_exact_functions(void) {
    u8 count = lrand48() % 64, bytes = 1 + lrand48() % 7;
    SAME_TNUM(tnum_const, a.value);
    SAME_TNUM(tnum_range, a.value, a.value | b.mask);
    SAME_TNUM(tnum_lshift, a, count);
    SAME_TNUM(tnum_rshift, a, count);
    SAME_TNUM(tnum_arshift, a, count, 64);
    SAME_TNUM(tnum_arshift, a, count % 32, 32);
    SAME_TNUM(tnum_add, a, b);
    SAME_TNUM(tnum_sub, a, b);
    SAME_TNUM(tnum_and, a, b);
    SAME_TNUM(tnum_or, a, b);
    SAME_TNUM(tnum_xor, a, b);
    SAME_TNUM(tnum_intersect, a, b);
    SAME_TNUM(tnum_cast, a, bytes);
    SAME_TNUM(tnum_subreg, a);
    SAME_TNUM(tnum_clear_subreg, a);
    SAME_TNUM(tnum_with_subreg, a, b);
    SAME_TNUM(tnum_const_subreg, a, (u32)b.value);
    SAME_ANSWER(tnum_overlap, a, b);
    SAME_ANSWER(tnum_in, a, b);
    SAME_ANSWER(tnum_is_aligned, a, 0);
    SAME_ANSWER(tnum_is_aligned, a, 1ULL << count);

    char ours[72], theirs[72];
    size_t size = count + bytes;
    REQUIRE(tnum_sbin(ours, size, a) == LINUX(tnum_sbin, theirs, size, a) && !strcmp(ours, theirs));
}

// Returns whether our product is the more precise.
static bool compare_products(void) {
    struct tnum ours = tnum_mul(a, b), theirs = LINUX(tnum_mul, a, b);
#ifdef PLANT_FAULT
    ours.mask &= ~(1ULL << 63);
#endif
    REQUIRE(!(ours.value & ours.mask) && LINUX(tnum_in, theirs, ours));
    for (int sample = 0; sample < 8; sample++) {
        u64 product = (a.value | (a.mask & word())) * (b.value | (b.mask & word()));
        REQUIRE((product & ~ours.mask) == ours.value);
    }
    return !equal(ours, theirs);
}

int main(void) {
    extern const struct tnum linux_tnum_unknown;
    REQUIRE(equal(tnum_unknown, linux_tnum_unknown));
    long better = 0;
    srand48(1);
    for (long round = 0; round < ROUNDS; round++) {
        a = operand();
        b = operand();
        compare_exact_functions();
        better += compare_products();
    }
    printf("%d rounds: all equal to Linux but for %ld more precise products\n", ROUNDS, better);
    return 0;
}
