//! Division and remainder: sound, bounded in time, and nearly always optimal.
//!
//! `stages` has the closed forms, and tries the rest in order. `quotient` and `remainder` say
//! what ranges and low bits show for one box of operands, `search` splits the box until concrete
//! results reach that bound, and `constant` is exact for a quotient by a constant.

mod constant;
mod division;
mod exact;
mod quotient;
mod remainder;
mod search;
mod stages;

use core::ops::{Div, Rem};

use crate::Tnum;
use crate::ops::paired::paired;
use crate::word::{AnyWord, BitVector};
pub(crate) use division::{SDIV, SREM, UDIV, UREM};

/// The unsigned quotient, with `x / 0 = 0`. Optimal for a constant divisor, and nearly always
/// otherwise.
///
/// ```
/// let byte = tnum::Tnum::<u64>::unknown() & 0xff;
/// assert_eq!(format!("{:#b}", byte / 10), "0bxxxxx");
/// ```
impl<W: AnyWord> Div for Tnum<W> {
    type Output = Self;

    #[doc(alias = "udiv")]
    fn div(self, rhs: Self) -> Self {
        paired!(prefer_u64 self, rhs, |a, b| UDIV.total(a, b))
    }
}

/// The unsigned remainder, with `x % 0 = x`. Nearly always optimal.
impl<W: AnyWord> Rem for Tnum<W> {
    type Output = Self;

    #[doc(alias = "urem")]
    fn rem(self, rhs: Self) -> Self {
        paired!(prefer_u64 self, rhs, |a, b| UREM.total(a, b))
    }
}

impl<W: AnyWord> Tnum<W> {
    /// The signed quotient, rounded toward zero, with `x / 0 = 0` and `MIN / -1 = MIN`. Optimal
    /// for a constant divisor, and nearly always otherwise.
    #[doc(alias = "sdiv")]
    #[must_use]
    pub fn signed_div(self, rhs: Self) -> Self {
        paired!(prefer_u64 self, rhs, |a, b| SDIV.total(a, b))
    }

    /// The signed remainder, with the dividend's sign, `x % 0 = x` and `MIN % -1 = 0`. Nearly
    /// always optimal.
    #[doc(alias = "srem")]
    #[must_use]
    pub fn signed_rem(self, rhs: Self) -> Self {
        paired!(prefer_u64 self, rhs, |a, b| SREM.total(a, b))
    }

    /// `/` with a divisor of 0 left out; `None` where no other remains. Nearly always optimal.
    pub fn checked_div(self, rhs: Self) -> Option<Self> {
        paired!(prefer_u64 self, rhs, |a, b| UDIV.checked(a, b).into_option())
    }

    /// `%` with a divisor of 0 left out. Nearly always optimal.
    pub fn checked_rem(self, rhs: Self) -> Option<Self> {
        paired!(prefer_u64 self, rhs, |a, b| UREM.checked(a, b).into_option())
    }

    /// [`signed_div`](Self::signed_div) with a divisor of 0 and `MIN / -1` left out. Nearly
    /// always optimal.
    pub fn checked_signed_div(self, rhs: Self) -> Option<Self> {
        paired!(prefer_u64 self, rhs, |a, b| SDIV.checked(a, b).into_option())
    }

    /// [`signed_rem`](Self::signed_rem) with a divisor of 0 and `MIN % -1` left out. Nearly
    /// always optimal.
    pub fn checked_signed_rem(self, rhs: Self) -> Option<Self> {
        paired!(prefer_u64 self, rhs, |a, b| SREM.checked(a, b).into_option())
    }

    /// [`checked_div`](Self::checked_div) of the members that leave no remainder. Sound but not
    /// optimal: it may return `Some` where there are none.
    pub fn exact_div(self, rhs: Self) -> Option<Self> {
        paired!(prefer_u64 self, rhs, |a, b| UDIV.exact(a, b).into_option())
    }

    /// [`checked_signed_div`](Self::checked_signed_div) of the members that leave no remainder.
    /// Sound but not optimal: it may return `Some` where there are none.
    pub fn exact_signed_div(self, rhs: Self) -> Option<Self> {
        paired!(prefer_u64 self, rhs, |a, b| SDIV.exact(a, b).into_option())
    }
}
