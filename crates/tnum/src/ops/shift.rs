//! Shifts and rotations, by a number or by a tnum.
//!
//! Each bit of a shifted word is a copy of one bit, so joining before a further shift loses
//! nothing. That makes a barrel shifter optimal: one stage for each bit of the count, which
//! shifts, does not, or joins both. It needs counts that wrap at a power of two; other widths
//! and the shifts with a condition try each possible count.

use core::ops::{Shl, Shr};

use super::no_wrap::NoWrap;
use crate::partial::Partial;
use crate::word::{BitVector, Choice};
use crate::{Tnum, Word, concrete};

/// Which way bits move, and what comes in.
#[derive(Clone, Copy)]
pub(crate) enum Shift {
    Left,
    Right,
    RightSigned,
}

impl Shift {
    /// The count is taken modulo the width.
    #[inline(always)]
    fn by_number<W: BitVector>(self, a: Tnum<W>, count: u32) -> Tnum<W> {
        let count = count % a.width();
        a.map(|word| match self {
            Self::Left => word.shift_left(count),
            Self::Right => word.shift_right(count),
            Self::RightSigned => word.shift_right_signed(count),
        })
    }

    /// The count must be less than the width.
    #[inline(always)]
    pub(crate) fn by_word<W: BitVector>(self, a: Tnum<W>, count: W) -> Tnum<W> {
        a.map(|word| match self {
            Self::Left => word.shift_left_by(count),
            Self::Right => word.shift_right_by(count),
            Self::RightSigned => word.shift_right_signed_by(count),
        })
    }

    /// The count is taken modulo the width.
    #[inline(always)]
    fn wrapping<W: BitVector>(self, a: Tnum<W>, count: Tnum<W>) -> Tnum<W> {
        if a.width().is_power_of_two() {
            self.barrel(a, count.map(concrete::wrap_count))
        } else {
            join_over_wrapped_counts(count, |count| self.by_number(a, count).into()).tnum()
        }
    }

    /// Counts of the width or more are left out.
    #[inline(always)]
    pub(crate) fn checked<W: BitVector>(self, a: Tnum<W>, count: Tnum<W>) -> Partial<W> {
        if a.width().is_power_of_two() {
            self.wrapping(a, count)
                .only_if(count.least().less_than(concrete::width(a.value)))
        } else {
            join_over_counts(count, |count| self.by_word(a, count).into())
        }
    }

    /// Counts of the width or more, and shifts that drop a set bit, are left out.
    #[inline(always)]
    pub(crate) fn exact<W: BitVector>(self, a: Tnum<W>, count: Tnum<W>) -> Partial<W> {
        join_over_counts(count, |count| {
            let dropped = !a.value.ones().shift_left_by(count);
            a.with_bits(dropped, false)
                .and_then(|a| self.by_word(a, count))
        })
    }

    #[inline(always)]
    fn barrel<W: BitVector>(self, a: Tnum<W>, count: Tnum<W>) -> Tnum<W> {
        let shifted = self.by_word(a, count.value);
        let unknown_stages = || {
            (0..a.width().ilog2()).fold(shifted, |a, level| {
                let distance = count.mask & count.mask.single_bit(level);
                a.join(self.by_word(a, distance))
            })
        };
        W::branch(count.mask.is_zero(), || shifted, unknown_stages)
    }
}

/// Joins the results for each member of `count` that is less than the width.
#[inline(always)]
pub(crate) fn join_over_counts<W: BitVector>(
    count: Tnum<W>,
    result_for: impl Fn(W) -> Partial<W>,
) -> Partial<W> {
    let width = concrete::width(count.value);
    let (_, joined) = width.repeat_while(
        (count.least(), Partial::empty(width)),
        |(member, _)| member.less_than(width),
        |(member, joined)| {
            let next = W::select(
                member.equals(count.greatest()),
                width,
                count.member_after(member),
            );
            (next, joined.join(result_for(member)))
        },
    );
    joined
}

/// Joins the results for each member of `count`, taken modulo the width.
pub(crate) fn join_over_wrapped_counts<W: BitVector>(
    count: Tnum<W>,
    result_for: impl Fn(u32) -> Partial<W>,
) -> Partial<W> {
    // Rotating a 1 by the count marks each remainder that can occur.
    let possible = Tnum::constant(count.value.one())
        .rotate_left(count)
        .greatest();
    (0..count.width()).fold(Partial::empty(possible), |joined, count| {
        W::branch(
            possible.has_bit(count),
            || joined.join(result_for(count)),
            || joined,
        )
    })
}

#[inline(always)]
pub(crate) fn shl_assuming<W: BitVector>(
    a: Tnum<W>,
    count: Tnum<W>,
    no_wrap: NoWrap,
) -> Partial<W> {
    join_over_counts(count, |count| {
        let dropped = !a.value.ones().shift_right_by(count);
        let signs = a.value.sign_bit().shift_right_signed_by(count);
        let fitting = match no_wrap {
            NoWrap::Unsigned => a.with_bits(dropped, false),
            NoWrap::Signed => a.with_bits(signs, false).join(a.with_bits(signs, true)),
            NoWrap::Both => a.with_bits(signs.only_if(!count.is_zero()), false),
        };
        fitting.and_then(|a| Shift::Left.by_word(a, count))
    })
}

/// Shifts left by the count modulo the width.
impl<W: BitVector> Shl for Tnum<W> {
    type Output = Self;

    #[inline]
    fn shl(self, count: Self) -> Self {
        let (a, count) = self.paired(count);
        Shift::Left.wrapping(a, count)
    }
}

/// Shifts right by the count modulo the width, filling with zeros.
impl<W: BitVector> Shr for Tnum<W> {
    type Output = Self;

    #[doc(alias = "lshr")]
    #[inline]
    fn shr(self, count: Self) -> Self {
        let (a, count) = self.paired(count);
        Shift::Right.wrapping(a, count)
    }
}

/// Shifts left by the count modulo the width.
impl<W: BitVector> Shl<u32> for Tnum<W> {
    type Output = Self;

    #[doc(alias = "tnum_lshift")]
    #[inline]
    fn shl(self, count: u32) -> Self {
        Shift::Left.by_number(self, count)
    }
}

/// Shifts right by the count modulo the width, filling with zeros.
impl<W: BitVector> Shr<u32> for Tnum<W> {
    type Output = Self;

    #[doc(alias = "tnum_rshift")]
    #[inline]
    fn shr(self, count: u32) -> Self {
        Shift::Right.by_number(self, count)
    }
}

impl<W: BitVector> Tnum<W> {
    /// Shifts right by the count modulo the width, filling with the sign bit.
    #[doc(alias = "ashr")]
    #[must_use]
    #[inline]
    pub fn signed_shr(self, count: Self) -> Self {
        let (a, count) = self.paired(count);
        Shift::RightSigned.wrapping(a, count)
    }

    /// [`signed_shr`](Self::signed_shr) by a number.
    #[doc(alias = "tnum_arshift")]
    #[must_use]
    #[inline]
    pub fn signed_shr_by(self, count: u32) -> Self {
        Shift::RightSigned.by_number(self, count)
    }

    /// Rotates left by the count modulo the width.
    #[doc(alias = "rotl")]
    #[must_use]
    #[inline]
    pub fn rotate_left(self, count: Self) -> Self {
        self.rotate(count, |distance, _| distance)
    }

    /// Rotates right by the count modulo the width.
    #[doc(alias = "rotr")]
    #[must_use]
    #[inline]
    pub fn rotate_right(self, count: Self) -> Self {
        self.rotate(count, |distance, width| width - distance)
    }

    /// Rotations add up modulo any width, so a barrel with a stage for every bit serves.
    #[inline(always)]
    fn rotate(self, count: Self, as_leftward: impl Fn(u32, u32) -> u32) -> Self {
        let (mut a, count) = self.paired(count);
        let width = a.width();
        let stages = if width.is_power_of_two() {
            width.ilog2()
        } else {
            width
        };
        let mut distance = 1;
        for level in 0..stages {
            let rotated = a.map(|word| word.rotated_left(as_leftward(distance, width)));
            let settled = Self::choose(count.value.has_bit(level), rotated, a);
            a = Self::choose(count.mask.has_bit(level), a.join(rotated), settled);
            distance = 2 * distance % width;
        }
        a
    }
}

impl<W: Word> Tnum<W> {
    /// `<<` with the counts of the width or more left out; `None` where none remains.
    ///
    /// ```
    /// use tnum::Tnum;
    /// let (one, count) = (Tnum::constant(1u8), "0bx010".parse().unwrap()); // 2 or 10
    /// assert_eq!(one.checked_shl(count), Some(Tnum::constant(4)));
    /// assert_eq!(one.checked_shl(Tnum::constant(8)), None);
    /// ```
    #[inline]
    pub fn checked_shl(self, count: Self) -> Option<Self> {
        let (a, count) = self.paired(count);
        Shift::Left.checked(a, count).into_option()
    }

    /// `>>` with the counts of the width or more left out.
    #[inline]
    pub fn checked_shr(self, count: Self) -> Option<Self> {
        let (a, count) = self.paired(count);
        Shift::Right.checked(a, count).into_option()
    }

    /// [`signed_shr`](Self::signed_shr) with the counts of the width or more left out.
    #[inline]
    pub fn checked_signed_shr(self, count: Self) -> Option<Self> {
        let (a, count) = self.paired(count);
        Shift::RightSigned.checked(a, count).into_option()
    }

    /// [`checked_shl`](Self::checked_shl) with the shifts that overflow left out too.
    #[doc(alias("shl_nuw", "shl_nsw"))]
    #[inline]
    pub fn shl_assuming(self, count: Self, no_wrap: NoWrap) -> Option<Self> {
        let (a, count) = self.paired(count);
        shl_assuming(a, count, no_wrap).into_option()
    }

    /// [`checked_shr`](Self::checked_shr) with the shifts that drop a set bit left out too.
    #[inline]
    pub fn exact_shr(self, count: Self) -> Option<Self> {
        let (a, count) = self.paired(count);
        Shift::Right.exact(a, count).into_option()
    }

    /// [`checked_signed_shr`](Self::checked_signed_shr) with the shifts that drop a set bit left
    /// out too.
    #[inline]
    pub fn exact_signed_shr(self, count: Self) -> Option<Self> {
        let (a, count) = self.paired(count);
        Shift::RightSigned.exact(a, count).into_option()
    }
}
