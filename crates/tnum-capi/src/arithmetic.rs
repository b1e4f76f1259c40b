//! Wrapping arithmetic.

use core::ops::{Div, Rem};

use tnum::Tnum;

use crate::{CTnum, at_bitness};

/// `a + b`.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_add(a: CTnum, b: CTnum) -> CTnum {
    (a.get() + b.get()).into()
}

/// `a - b`.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_sub(a: CTnum, b: CTnum) -> CTnum {
    (a.get() - b.get()).into()
}

/// `-a`.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_neg(a: CTnum) -> CTnum {
    (-a.get()).into()
}

/// `a * b`.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_mul(a: CTnum, b: CTnum) -> CTnum {
    (a.get() * b.get()).into()
}

/// Unsigned `a / b`, with `x / 0 = 0`. Sound, and nearly always optimal, as are the next three.
///
/// Wherever a function takes a `bitness`, 32 means that it works on the low halves and
/// zero-extends its result. Any other number means 64.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_udiv(a: CTnum, b: CTnum, bitness: u8) -> CTnum {
    at_bitness(bitness, [a, b], Tnum::div, Tnum::div)
}

/// Unsigned `a % b`, with `x % 0 = x`.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_urem(a: CTnum, b: CTnum, bitness: u8) -> CTnum {
    at_bitness(bitness, [a, b], Tnum::rem, Tnum::rem)
}

/// Signed `a / b`, rounded toward zero, with `x / 0 = 0` and `MIN / -1 = MIN`.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_sdiv(a: CTnum, b: CTnum, bitness: u8) -> CTnum {
    at_bitness(bitness, [a, b], Tnum::signed_div, Tnum::signed_div)
}

/// Signed `a % b`, with the sign of `a`, `x % 0 = x` and `MIN % -1 = 0`.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_srem(a: CTnum, b: CTnum, bitness: u8) -> CTnum {
    at_bitness(bitness, [a, b], Tnum::signed_rem, Tnum::signed_rem)
}
