//! Arithmetic on scalars: wrapping, and with the inputs that a language forbids left out.

use core::ops::{Add, Div, Mul, Neg, Rem, Sub};

use super::overloads::operator;
use super::set::Scalar;
use crate::ranges::{Divide, Half, Maybe, Ranges};
use crate::word::BitVector;
use crate::{NoWrap, Relation, Tnum, Word, concrete};

type TnumDivision<W> = fn(Tnum<W>, Tnum<W>) -> Option<Tnum<W>>;
type TnumAssuming<W> = fn(Tnum<W>, Tnum<W>, NoWrap) -> Option<Tnum<W>>;
type FittingRange<W> = fn(Half<W>, Half<W>, bool) -> Option<(W, W)>;

operator! { Add::add, #[inline] |a, b: Self| a.combine(b, Ranges::plus) }
operator! { Sub::sub, #[inline] |a, b: Self| a.combine(b, Ranges::minus) }
operator! { Mul::mul, |a, b: Self| a.combine(b, |x, y| x.times(y, Tnum::mul)) }
operator! {
    /// The unsigned quotient, with `x / 0 = 0`.
    Div::div, |a, b: Self| a.divide(b, Divide::UDIV, Tnum::checked_div)
}
operator! {
    /// The unsigned remainder, with `x % 0 = x`.
    Rem::rem, |a, b: Self| a.divide(b, Divide::UREM, Tnum::checked_rem)
}

impl<W: Word> Neg for Scalar<W> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::constant(self.least().zero()) - self
    }
}

impl<W: Word> Scalar<W> {
    /// The signed quotient, rounded toward zero, with `x / 0 = 0` and `MIN / -1 = MIN`.
    #[doc(alias = "sdiv")]
    #[must_use]
    pub fn signed_div(self, rhs: Self) -> Self {
        self.divide(rhs, Divide::SDIV, |a, b| Some(a.signed_div(b)))
    }

    /// The signed remainder, with the dividend's sign, `x % 0 = x` and `MIN % -1 = 0`.
    #[doc(alias = "srem")]
    #[must_use]
    pub fn signed_rem(self, rhs: Self) -> Self {
        self.divide(rhs, Divide::SREM, |a, b| Some(a.signed_rem(b)))
    }

    /// `/` with a divisor of 0 left out; `None` where no other remains.
    pub fn checked_div(self, rhs: Self) -> Option<Self> {
        self.divide_by_nonzero(rhs, Divide::UDIV, Tnum::checked_div)
    }

    /// `%` with a divisor of 0 left out.
    pub fn checked_rem(self, rhs: Self) -> Option<Self> {
        self.divide_by_nonzero(rhs, Divide::UREM, Tnum::checked_rem)
    }

    /// [`signed_div`](Self::signed_div) with a divisor of 0 and `MIN / -1` left out.
    pub fn checked_signed_div(self, rhs: Self) -> Option<Self> {
        self.divide_by_nonzero(rhs, Divide::SDIV, Tnum::checked_signed_div)
    }

    /// [`signed_rem`](Self::signed_rem) with a divisor of 0 and `MIN % -1` left out.
    pub fn checked_signed_rem(self, rhs: Self) -> Option<Self> {
        self.divide_by_nonzero(rhs, Divide::SREM, Tnum::checked_signed_rem)
    }

    /// [`checked_div`](Self::checked_div) of the members that leave no remainder. It may return
    /// `Some` where there are none.
    pub fn exact_div(self, rhs: Self) -> Option<Self> {
        self.divide_by_nonzero(rhs, Divide::UDIV, Tnum::exact_div)
    }

    /// [`checked_signed_div`](Self::checked_signed_div) of the members that leave no remainder.
    /// It may return `Some` where there are none.
    pub fn exact_signed_div(self, rhs: Self) -> Option<Self> {
        self.divide_by_nonzero(rhs, Divide::SDIV, Tnum::exact_signed_div)
    }

    fn divide(self, rhs: Self, divide: Divide, on_tnums: TnumDivision<W>) -> Self {
        self.combine(rhs, |a, b| {
            a.divided(b, divide, |a, b| or_none(on_tnums(a, b), a))
        })
    }

    fn divide_by_nonzero(
        self,
        rhs: Self,
        divide: Divide,
        on_tnums: TnumDivision<W>,
    ) -> Option<Self> {
        let (a, b) = self.paired(rhs);
        Self::existing(a.divided_by_nonzero(b, divide, |a, b| or_none(on_tnums(a, b), a)))
    }

    /// Each member times itself, which is more precise than `self * self`.
    ///
    /// ```
    /// let byte = tnum::Scalar::<u8>::unknown().signed_cast::<u32>();
    /// assert_eq!((byte.square().least(), byte.square().greatest()), (0, 16384));
    /// ```
    #[must_use]
    pub fn square(self) -> Self {
        Self(
            self.0
                .over_halves(|half| half.times(half, half.tnum.square())),
        )
    }

    /// The magnitude, with `abs(MIN) = MIN`.
    #[must_use]
    pub fn abs(self) -> Self {
        Self(self.0.over_halves(|half| {
            let (low, high) = half.magnitudes();
            Ranges::between(half.tnum.abs(), low, high)
        }))
    }

    /// [`abs`](Self::abs) with `MIN` left out; `None` where nothing else remains.
    pub fn checked_abs(self) -> Option<Self> {
        let minimum = Self::constant(self.least().sign_bit());
        Some(self.narrow(Relation::Ne, minimum)?.abs())
    }

    /// The sums that do not wrap; `None` where all do.
    ///
    /// ```
    /// use tnum::{NoWrap, Scalar};
    /// let sum = Scalar::<u8>::unknown().add_assuming(Scalar::constant(10), NoWrap::Unsigned);
    /// assert_eq!(sum, Scalar::range(10, 255));
    /// ```
    #[doc(alias("checked_add", "add_nuw", "add_nsw"))]
    pub fn add_assuming(self, rhs: Self, no_wrap: NoWrap) -> Option<Self> {
        self.not_wrapping(
            rhs,
            no_wrap,
            Half::plus,
            Tnum::add_assuming,
            |a, b, signed| {
                let add = if signed {
                    concrete::sadd_sat
                } else {
                    concrete::uadd_sat
                };
                Some((add(a.low, b.low), add(a.high, b.high)))
            },
        )
    }

    /// The differences that do not wrap; `None` where all do.
    #[doc(alias("checked_sub", "sub_nuw", "sub_nsw"))]
    pub fn sub_assuming(self, rhs: Self, no_wrap: NoWrap) -> Option<Self> {
        self.not_wrapping(
            rhs,
            no_wrap,
            Half::minus,
            Tnum::sub_assuming,
            |a, b, signed| {
                let sub = if signed {
                    concrete::ssub_sat
                } else {
                    concrete::usub_sat
                };
                Some((sub(a.low, b.high), sub(a.high, b.low)))
            },
        )
    }

    /// The products that do not wrap; `None` where all do.
    #[doc(alias("checked_mul", "mul_nuw", "mul_nsw"))]
    pub fn mul_assuming(self, rhs: Self, no_wrap: NoWrap) -> Option<Self> {
        let wrapping = |a: Half<W>, b: Half<W>| a.times(b, a.tnum * b.tnum);
        self.not_wrapping(
            rhs,
            no_wrap,
            wrapping,
            Tnum::mul_assuming,
            |a, b, signed| {
                let is_negative = signed && a.is_negative() != b.is_negative();
                let (sizes, limit): (fn(Half<W>) -> _, _) = match signed {
                    true => (
                        Half::magnitudes,
                        (!a.low.sign_bit()).wrapping_add(a.low.one_if(is_negative)),
                    ),
                    false => (|half| (half.low, half.high), a.low.ones()),
                };
                let fitting = |x: W, y: W| {
                    Some(x.wrapping_mul(y))
                        .filter(|&product| concrete::umul_fits(x, y) && product <= limit)
                };
                let (a, b) = (sizes(a), sizes(b));
                let (low, high) = (fitting(a.0, b.0)?, fitting(a.1, b.1).unwrap_or(limit));
                Some(if is_negative {
                    (high.wrapping_neg(), low.wrapping_neg())
                } else {
                    (low, high)
                })
            },
        )
    }

    /// Narrows the wrapping results to what the tnum operator allows, and to `clamped`: the range
    /// of the results that fit, in the unsigned or the signed reading, if any do.
    fn not_wrapping(
        self,
        rhs: Self,
        no_wrap: NoWrap,
        wrapping: fn(Half<W>, Half<W>) -> Ranges<W>,
        on_tnums: TnumAssuming<W>,
        clamped: FittingRange<W>,
    ) -> Option<Self> {
        let of_halves = |a: Half<W>, b: Half<W>| {
            let mut limits = Ranges::from(on_tnums(a.tnum, b.tnum, no_wrap)?);
            if no_wrap != NoWrap::Signed {
                (limits.least, limits.greatest) = clamped(a, b, false)?;
            }
            if no_wrap != NoWrap::Unsigned {
                (limits.signed_least, limits.signed_greatest) = clamped(a, b, true)?;
            }
            wrapping(a, b).meet(limits).into_option()
        };
        let (a, b) = self.paired(rhs);
        Self::existing(a.over_pairs(b, |x, y| or_none(of_halves(x, y), a)))
    }
}

fn or_none<W: Word, T>(value: Option<T>, filler: T) -> Maybe<W, T> {
    value.map_or(Maybe::none(filler), Maybe::some)
}
