//! Minimum, maximum, magnitude and distance: each a join of two cases that an order tells apart.

use super::no_wrap::{NoWrap, sub_assuming};
use crate::partial::Partial;
use crate::word::BitVector;
use crate::{Tnum, Word};

impl<W: BitVector> Tnum<W> {
    /// The greater of two members, unsigned. For a bound, see [`greatest`](Self::greatest).
    #[doc(alias = "umax")]
    #[must_use]
    #[inline]
    pub fn max(self, rhs: Self) -> Self {
        let (a, b) = self.paired(rhs);
        a.at_least(b.least()).join(b.at_least(a.least())).tnum()
    }

    /// The lesser of two members, unsigned. For a bound, see [`least`](Self::least).
    #[doc(alias = "umin")]
    #[must_use]
    #[inline]
    pub fn min(self, rhs: Self) -> Self {
        let (a, b) = self.paired(rhs);
        a.at_most(b.greatest()).join(b.at_most(a.greatest())).tnum()
    }

    /// The greater of two members, signed.
    #[doc(alias = "smax")]
    #[must_use]
    #[inline]
    pub fn signed_max(self, rhs: Self) -> Self {
        self.in_signed_order(rhs, Self::max)
    }

    /// The lesser of two members, signed.
    #[doc(alias = "smin")]
    #[must_use]
    #[inline]
    pub fn signed_min(self, rhs: Self) -> Self {
        self.in_signed_order(rhs, Self::min)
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
        let (a, b) = self.paired(rhs);
        let down = |from, to| sub_assuming(from, to, NoWrap::Unsigned);
        down(a, b).join(down(b, a)).tnum()
    }

    /// The distance between two signed numbers, as an unsigned one.
    #[doc(alias = "abds")]
    #[must_use]
    #[inline]
    pub fn signed_abs_diff(self, rhs: Self) -> Self {
        let (a, b) = self.paired(rhs);
        a.sign_flipped().abs_diff(b.sign_flipped())
    }

    /// The signed form of an unsigned operator that commutes with moving the origin.
    #[inline]
    pub(crate) fn in_signed_order(self, rhs: Self, unsigned: impl Fn(Self, Self) -> Self) -> Self {
        let (a, b) = self.paired(rhs);
        unsigned(a.sign_flipped(), b.sign_flipped()).sign_flipped()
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

impl<W: Word> Tnum<W> {
    /// [`abs`](Self::abs) of the members other than the least signed number.
    #[inline]
    pub fn checked_abs(self) -> Option<Self> {
        checked_abs(self).into_option()
    }
}
