//! Shifts and rotations of scalars: the join of the exact results for each possible count.

use core::ops::{Shl, Shr};

use super::overloads::operator;
use super::set::Scalar;
use crate::ranges::{Half, Join, Ranges};
use crate::word::BitVector;
use crate::{NoWrap, Tnum, Word};

/// The values that a count can have modulo some width, a bit for each.
#[derive(Clone, Copy)]
pub(crate) struct Counts(u128);

impl Counts {
    pub(crate) fn of<W: Word>(count: Scalar<W>, width: u32) -> Self {
        let all = u128::MAX >> (u128::BITS - width);
        let reduced = |word: W| (word.into() % u128::from(width)) as u32;
        let rotated = |set: u128, by: u32| (set << by | set.unbounded_shr(width - by)) & all;
        let of_half = |half: Half<W>| {
            let span: u128 = half.high.wrapping_sub(half.low).into();
            let mut unknown = half.tnum.mask;
            if width.is_power_of_two() {
                unknown = unknown & unknown.low_bits(width.ilog2());
            } else if span < width.into() {
                return (half.members()).fold(0, |set, count| set | 1 << reduced(count));
            }
            let mut of_tnum = 1 << reduced(half.tnum.value);
            while !unknown.is_zero() {
                of_tnum |= rotated(of_tnum, reduced(unknown.lowest_one()));
                unknown = unknown.without_lowest_one();
            }
            let of_range = u128::MAX >> (127 - span.min((width - 1).into()));
            of_tnum & rotated(of_range, reduced(half.low))
        };
        Self(count.halves().map(of_half).fold(0, |a, b| a | b))
    }

    pub(crate) fn common(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Iterator for Counts {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        let count = (self.0 != 0).then(|| self.0.trailing_zeros());
        self.0 &= self.0.wrapping_sub(1);
        count
    }
}

operator! {
    /// Shifts left by the count modulo the width.
    Shl::shl, #[inline] |a, count: Self| a.shift(count, Self::shl)
}
operator! {
    /// Shifts right by the count modulo the width, filling with zeros.
    Shr::shr, #[inline] |a, count: Self| a.shift(count, Self::shr)
}
operator! {
    /// Shifts left by the count modulo the width.
    Shl::shl, #[inline] |a, count: u32| Self(a.0.shifted_left(a.count_word(count)))
}
operator! {
    /// Shifts right by the count modulo the width, filling with zeros.
    Shr::shr, #[inline] |a, count: u32| Self(a.0.shifted_right(a.count_word(count), false))
}

impl<W: Word> Scalar<W> {
    /// Shifts right by the count modulo the width, filling with the sign bit.
    #[doc(alias = "ashr")]
    #[must_use]
    #[inline]
    pub fn signed_shr(self, count: Self) -> Self {
        self.shift(count, Self::signed_shr_by)
    }

    /// [`signed_shr`](Self::signed_shr) by a number.
    #[must_use]
    #[inline]
    pub fn signed_shr_by(self, count: u32) -> Self {
        Self(self.0.shifted_right(self.count_word(count), true))
    }

    /// Rotates left by the count modulo the width.
    #[doc(alias = "rotl")]
    #[must_use]
    pub fn rotate_left(self, count: Self) -> Self {
        self.shift(count, Self::rotated_left)
    }

    /// Rotates right by the count modulo the width.
    #[doc(alias = "rotr")]
    #[must_use]
    pub fn rotate_right(self, count: Self) -> Self {
        self.shift(count, |a, count| {
            a.rotated_left((a.width() - count) % a.width())
        })
    }

    /// A count of any width, made ready to shift `self`: its members below the width of `self`,
    /// at that width; `None` where there are none. A wider [`DynWord`](crate::DynWord) count would
    /// widen the result.
    pub fn checked_count<V: Word>(self, count: Scalar<V>) -> Option<Self> {
        let (like, last) = (count.least(), u128::from(self.width() - 1));
        let in_range = count.within(like.zero(), like.literal(last.min(like.ones().into())))?;
        Some(in_range.convert(self.least(), false))
    }

    /// `<<` with the counts of the width or more left out; `None` where none remains.
    pub fn checked_shl(self, count: Self) -> Option<Self> {
        self.checked_shift(count, |a, count| Some(a << count))
    }

    /// `>>` with the counts of the width or more left out.
    pub fn checked_shr(self, count: Self) -> Option<Self> {
        self.checked_shift(count, |a, count| Some(a >> count))
    }

    /// [`signed_shr`](Self::signed_shr) with the counts of the width or more left out.
    pub fn checked_signed_shr(self, count: Self) -> Option<Self> {
        self.checked_shift(count, |a, count| Some(a.signed_shr_by(count)))
    }

    /// [`checked_shl`](Self::checked_shl) with the shifts that overflow left out too.
    #[doc(alias("shl_nuw", "shl_nsw"))]
    pub fn shl_assuming(self, count: Self, no_wrap: NoWrap) -> Option<Self> {
        self.checked_shift(count, |mut a, count| {
            let any = Self(Ranges::unknown(a.least()));
            if no_wrap != NoWrap::Signed {
                a = a.meet(any >> count)?;
            }
            if no_wrap != NoWrap::Unsigned {
                a = a.meet(any.signed_shr_by(count))?;
            }
            Some(a << count)
        })
    }

    /// [`checked_shr`](Self::checked_shr) with the shifts that drop a set bit left out too.
    pub fn exact_shr(self, count: Self) -> Option<Self> {
        self.checked_shift(count, |a, count| Some(a.aligned(count)? >> count))
    }

    /// [`checked_signed_shr`](Self::checked_signed_shr) with the shifts that drop a set bit left
    /// out too.
    pub fn exact_signed_shr(self, count: Self) -> Option<Self> {
        self.checked_shift(count, |a, count| {
            Some(a.aligned(count)?.signed_shr_by(count))
        })
    }

    /// The members whose lowest `bits` bits are 0.
    fn aligned(self, bits: u32) -> Option<Self> {
        self.meet(Tnum::any_of(!self.least().low_bits(bits)).into())
    }

    fn rotated_left(self, count: u32) -> Self {
        if count == 0 {
            return self;
        }
        let rotated = |half: Half<W>| {
            let rotate = |word: W| word.rotated_left(count);
            let moves_round = !half.low.ones().shift_right(count);
            // If the bits that move round are known, the members keep their order.
            if !half.tnum.mask.intersects(moves_round) {
                return Ranges::between(half.tnum.map(rotate), rotate(half.low), rotate(half.high));
            }
            let half = Self(half.into());
            (half << count | half >> (self.width() - count)).0
        };
        Self(self.0.over_halves(rotated))
    }

    #[inline]
    fn count_word(self, count: u32) -> W {
        self.least().literal((count % self.width()).into())
    }

    #[inline(always)]
    fn shift(self, count: Self, by_number: impl Fn(Self, u32) -> Self) -> Self {
        let a = Self(self.paired(count).0);
        match count.as_constant() {
            Some(count) => by_number(a, (count.into() % u128::from(a.width())) as u32),
            None => a.shift_by_each(Counts::of(count, a.width()), by_number),
        }
    }

    /// Joins the results for each count, of which there must be one.
    #[inline(never)]
    pub(crate) fn shift_by_each(
        self,
        counts: Counts,
        by_number: impl Fn(Self, u32) -> Self,
    ) -> Self {
        let results = counts.map(|count| by_number(self, count).0);
        results.reduce(Ranges::join).map_or(self, Self)
    }

    fn checked_shift(
        self,
        count: Self,
        by_number: impl Fn(Self, u32) -> Option<Self>,
    ) -> Option<Self> {
        let a = Self(self.paired(count).0);
        let in_range = count.within(a.least().zero(), a.count_word(a.width() - 1))?;
        let results = Counts::of(in_range, a.width()).filter_map(|count| by_number(a, count));
        results.reduce(Self::join)
    }
}
