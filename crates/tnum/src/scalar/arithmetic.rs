//! Arithmetic on scalars: for each pair of halves, the tnum operator and interval arithmetic.
//!
//! An interval of results may wrap, as long as it does not go all the way round.

use core::ops::{Add, Div, Mul, Neg, Rem, Sub};

use super::half::{Half, negated_if};
use super::{Scalar, join_all};
use crate::word::{BitVector, Double};
use crate::{Tnum, Word};

pub(super) fn along<W: Word>(tnum: Tnum<W>, (start, end): (W, W)) -> Option<Scalar<W>> {
    Scalar::from(tnum).along(start, end)
}

impl<W: Word> Add for Scalar<W> {
    type Output = Self;

    fn add(self, rhs: Self) -> Self {
        // Each half spans less than half the circle.
        self.combine(rhs, |a, b| {
            along(
                a.tnum + b.tnum,
                (a.low.wrapping_add(b.low), a.high.wrapping_add(b.high)),
            )
        })
    }
}

impl<W: Word> Sub for Scalar<W> {
    type Output = Self;

    fn sub(self, rhs: Self) -> Self {
        self.combine(rhs, |a, b| {
            along(
                a.tnum - b.tnum,
                (a.low.wrapping_sub(b.high), a.high.wrapping_sub(b.low)),
            )
        })
    }
}

impl<W: Word> Neg for Scalar<W> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::constant(self.least.zero()) - self
    }
}

impl<W: Word> Mul for Scalar<W> {
    type Output = Self;

    fn mul(self, rhs: Self) -> Self {
        self.combine(rhs, |a, b| {
            let wide = |x: W, y: W| Double::zero_extended(x).wrapping_mul(Double::zero_extended(y));
            let ((a_low, a_high), (b_low, b_high)) = (a.magnitudes(), b.magnitudes());
            let (low, high) = (wide(a_low, b_low), wide(a_high, b_high));
            let product = a.tnum * b.tnum;
            if !high.wrapping_sub(low).high.is_zero() {
                return Some(product.into());
            }
            along(
                product,
                negated_if(a.is_negative() != b.is_negative(), (low.low, high.low)),
            )
        })
    }
}

/// The unsigned quotient, with `x / 0 = 0`.
impl<W: Word> Div for Scalar<W> {
    type Output = Self;

    fn div(self, rhs: Self) -> Self {
        self.divide(rhs, zero, |a, b| {
            along(a.tnum.checked_div(b.tnum)?, quotients(a.ends(), b.ends()))
        })
    }
}

/// The unsigned remainder, with `x % 0 = x`.
impl<W: Word> Rem for Scalar<W> {
    type Output = Self;

    fn rem(self, rhs: Self) -> Self {
        self.divide(rhs, Self::from, |a, b| {
            along(a.tnum.checked_rem(b.tnum)?, remainders(a.ends(), b.ends()))
        })
    }
}

impl<W: Word> Scalar<W> {
    /// The signed quotient, rounded toward zero, with `x / 0 = 0` and `MIN / -1 = MIN`.
    #[doc(alias = "sdiv")]
    #[must_use]
    pub fn signed_div(self, rhs: Self) -> Self {
        self.divide(rhs, zero, |a, b| {
            let magnitudes = quotients(a.magnitudes(), b.magnitudes());
            let negative = a.is_negative() != b.is_negative();
            along(a.tnum.signed_div(b.tnum), negated_if(negative, magnitudes))
        })
    }

    /// The signed remainder, with the dividend's sign, `x % 0 = x` and `MIN % -1 = 0`.
    #[doc(alias = "srem")]
    #[must_use]
    pub fn signed_rem(self, rhs: Self) -> Self {
        self.divide(rhs, Self::from, |a, b| {
            let magnitudes = remainders(a.magnitudes(), b.magnitudes());
            along(
                a.tnum.signed_rem(b.tnum),
                negated_if(a.is_negative(), magnitudes),
            )
        })
    }

    fn divide(
        self,
        rhs: Self,
        by_zero: impl Fn(Half<W>) -> Self,
        by_nonzero: impl Fn(Half<W>, Half<W>) -> Option<Self>,
    ) -> Self {
        self.combine(rhs, |a, b| {
            let nonzero = b.within(b.low.one(), b.high).and_then(|b| by_nonzero(a, b));
            join_all(
                nonzero
                    .into_iter()
                    .chain(b.low.is_zero().then(|| by_zero(a))),
            )
        })
    }
}

fn zero<W: Word>(like: Half<W>) -> Scalar<W> {
    Scalar::constant(like.low.zero())
}

fn quotients<W: Word>((a_low, a_high): (W, W), (b_low, b_high): (W, W)) -> (W, W) {
    (a_low.quotient(b_high), a_high.quotient(b_low))
}

fn remainders<W: Word>(a: (W, W), b: (W, W)) -> (W, W) {
    let ((a_low, a_high), (b_low, b_high)) = (a, b);
    match quotients(a, b) {
        (low, high) if low == high => (a_low.remainder(b_high), a_high.remainder(b_low)),
        _ => (a_low.zero(), a_high.min(b_high.wrapping_sub(b_high.one()))),
    }
}
