//! Minimum, maximum, magnitude and distance: each a join of two cases that an order tells apart.

use super::no_wrap::{NoWrap, sub_assuming};
use super::paired::paired;
use crate::partial::Partial;
use crate::word::BitVector;
use crate::{AnyWord, Tnum};

impl<W: BitVector> Tnum<W> {
    /// The greater of two members, unsigned. For a bound, see [`greatest`](Self::greatest).
    #[doc(alias = "umax")]
    #[must_use]
    #[inline]
    pub fn max(self, rhs: Self) -> Self {
        paired!(top_aligned self, rhs, |a, b| a
            .at_least(b.least())
            .join(b.at_least(a.least()))
            .tnum())
    }

    /// The lesser of two members, unsigned. For a bound, see [`least`](Self::least).
    #[doc(alias = "umin")]
    #[must_use]
    #[inline]
    pub fn min(self, rhs: Self) -> Self {
        paired!(top_aligned self, rhs, |a, b| a
            .at_most(b.greatest())
            .join(b.at_most(a.greatest()))
            .tnum())
    }

    /// The greater of two members, signed.
    #[doc(alias = "smax")]
    #[must_use]
    #[inline]
    pub fn signed_max(self, rhs: Self) -> Self {
        paired!(top_aligned self, rhs, |a, b| a.in_signed_order(b, Tnum::max))
    }

    /// The lesser of two members, signed.
    #[doc(alias = "smin")]
    #[must_use]
    #[inline]
    pub fn signed_min(self, rhs: Self) -> Self {
        paired!(top_aligned self, rhs, |a, b| a.in_signed_order(b, Tnum::min))
    }

    /// The magnitude of a signed number. The least number is its own.
    #[must_use]
    #[inline]
    pub fn abs(self) -> Self {
        self.join_over_signs(|half, negative| if negative { -half } else { half })
            .tnum()
    }

    /// The distance between two unsigned numbers.
    #[doc(alias = "abdu")]
    #[must_use]
    #[inline]
    pub fn abs_diff(self, rhs: Self) -> Self {
        paired!(top_aligned self, rhs, |a, b| {
            let down = |from, to| sub_assuming(from, to, NoWrap::Unsigned);
            down(a, b).join(down(b, a)).tnum()
        })
    }

    /// The distance between two signed numbers, as an unsigned one.
    #[doc(alias = "abds")]
    #[must_use]
    #[inline]
    pub fn signed_abs_diff(self, rhs: Self) -> Self {
        paired!(top_aligned self, rhs, |a, b| a
            .sign_flipped()
            .abs_diff(b.sign_flipped()))
    }

    /// The signed form of an unsigned operator that commutes with moving the origin.
    #[inline]
    pub(crate) fn in_signed_order(self, rhs: Self, unsigned: impl Fn(Self, Self) -> Self) -> Self {
        let (x, y) = self.paired(rhs);
        unsigned(x.sign_flipped(), y.sign_flipped()).sign_flipped()
    }
}

#[inline]
pub(crate) fn checked_abs<W: BitVector>(a: Tnum<W>) -> Partial<W> {
    let magnitude = |half: Tnum<W>, negative: bool| {
        if negative {
            sub_assuming(Tnum::constant(a.value.zero()), half, NoWrap::Signed)
        } else {
            half.into()
        }
    };
    W::branch(
        a.greatest().has_sign(),
        || a.join_over_signs(magnitude),
        || a.into(),
    )
}

impl<W: AnyWord> Tnum<W> {
    /// [`abs`](Self::abs) of the members other than the least signed number.
    #[inline]
    pub fn checked_abs(self) -> Option<Self> {
        checked_abs(self).into_option()
    }
}
