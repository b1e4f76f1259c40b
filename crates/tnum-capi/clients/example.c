// A client of the library, in the common subset of C and C++.

#include <stdio.h>
#include <tnum.h>

int main(void) {
    struct tnum odd = tnum_or(tnum_and(tnum_unknown, tnum_const(6)), tnum_const(1));
    struct tnum product = tnum_mul(odd, tnum_const(7));
    struct tnum quotient = tnum_udiv(product, tnum_const(8), 64);

    char product_text[41], quotient_text[41];
    tnum_strn(product_text, sizeof product_text, product);
    tnum_strn(quotient_text, sizeof quotient_text, quotient);
    printf("%s / 8 = %s\n", product_text, quotient_text);
    return 0;
}
