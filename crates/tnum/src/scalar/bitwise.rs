//! Bitwise operators and shifts on scalars.
//!
//! The bounds of and, or and xor are exact for two intervals. They are those of Warren's
//! *Hacker's Delight*, with its loops over the bits done in one step.

use core::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

use super::arithmetic::along;
use super::half::Half;
use super::{Scalar, join_all, or_anything};
use crate::ops::shift::Shift;
use crate::{Tnum, Word, concrete};

type Interval<W> = (W, W);

fn complement<W: Word>((low, high): Interval<W>) -> Interval<W> {
    (!high, !low)
}

/// The bits below an interval's common prefix.
fn free_bits<W: Word>((low, high): Interval<W>) -> W {
    (low ^ high).fill_down()
}

fn least_or<W: Word>(a: Interval<W>, b: Interval<W>) -> W {
    // One side may set a bit that the other has anyway, and so clear all of its own below.
    let a_clears = (!a.0 & b.0 & free_bits(a)).fill_down();
    let b_clears = (!b.0 & a.0 & free_bits(b)).fill_down();
    if a_clears > b_clears {
        (a.0 & !a_clears) | b.0
    } else {
        a.0 | (b.0 & !b_clears)
    }
}

fn greatest_or<W: Word>(a: Interval<W>, b: Interval<W>) -> W {
    // One side may clear a bit that both have, and so set all below.
    a.1 | b.1 | (a.1 & b.1 & (free_bits(a) | free_bits(b))).fill_down()
}

fn least_xor<W: Word>(a: Interval<W>, b: Interval<W>) -> W {
    !(greatest_or(complement(a), b) & greatest_or(a, complement(b)))
}

impl<W: Word> BitOr for Scalar<W> {
    type Output = Self;

    fn bitor(self, rhs: Self) -> Self {
        self.combine(rhs, |a, b| {
            along(
                a.tnum | b.tnum,
                (
                    least_or(a.ends(), b.ends()),
                    greatest_or(a.ends(), b.ends()),
                ),
            )
        })
    }
}

impl<W: Word> BitAnd for Scalar<W> {
    type Output = Self;

    fn bitand(self, rhs: Self) -> Self {
        let (a, b) = self.paired(rhs);
        !(!a | !b)
    }
}

impl<W: Word> BitXor for Scalar<W> {
    type Output = Self;

    fn bitxor(self, rhs: Self) -> Self {
        self.combine(rhs, |a, b| {
            let greatest = !least_xor(a.ends(), complement(b.ends()));
            along(a.tnum ^ b.tnum, (least_xor(a.ends(), b.ends()), greatest))
        })
    }
}

impl<W: Word> Not for Scalar<W> {
    type Output = Self;

    fn not(self) -> Self {
        Self {
            tnum: !self.tnum,
            least: !self.greatest,
            greatest: !self.least,
            signed_least: !self.signed_greatest,
            signed_greatest: !self.signed_least,
        }
    }
}

/// Shifts left by the count modulo the width.
impl<W: Word> Shl for Scalar<W> {
    type Output = Self;

    fn shl(self, count: Self) -> Self {
        self.shift(Shift::Left, count)
    }
}

/// Shifts right by the count modulo the width, filling with zeros.
impl<W: Word> Shr for Scalar<W> {
    type Output = Self;

    fn shr(self, count: Self) -> Self {
        self.shift(Shift::Right, count)
    }
}

/// Shifts left by the count modulo the width.
impl<W: Word> Shl<u32> for Scalar<W> {
    type Output = Self;

    fn shl(self, count: u32) -> Self {
        self << self.count(count)
    }
}

/// Shifts right by the count modulo the width, filling with zeros.
impl<W: Word> Shr<u32> for Scalar<W> {
    type Output = Self;

    fn shr(self, count: u32) -> Self {
        self >> self.count(count)
    }
}

impl<W: Word> Scalar<W> {
    /// Shifts right by the count modulo the width, filling with the sign bit.
    #[doc(alias = "ashr")]
    #[must_use]
    pub fn signed_shr(self, count: Self) -> Self {
        self.shift(Shift::RightSigned, count)
    }

    /// [`signed_shr`](Self::signed_shr) by a number.
    #[must_use]
    pub fn signed_shr_by(self, count: u32) -> Self {
        self.signed_shr(self.count(count))
    }

    /// The bytes in the opposite order. Bits above the last whole byte stay in place.
    #[must_use]
    pub fn swap_bytes(self) -> Self {
        if self.width() < 16 {
            return self;
        }
        let swapped = self.halves().map(|half| half.tnum.swap_bytes().into());
        or_anything(join_all(swapped), self.least)
    }

    fn count(self, count: u32) -> Self {
        Self::constant(self.least.literal((count % self.width()).into()))
    }

    fn shift(self, shift: Shift, count: Self) -> Self {
        self.combine(count, |a, count| {
            let results = set_bits(wrapped_counts(count)).filter_map(|count| {
                let moved = |word| shift.by_word(Tnum::constant(word), count).value;
                let tnum = shift.by_word(a.tnum, count);
                let goes_round = matches!(shift, Shift::Left)
                    && moved(a.span()).shift_right_by(count) != a.span();
                if goes_round {
                    Some(tnum.into())
                } else {
                    along(tnum, (moved(a.low), moved(a.high)))
                }
            });
            join_all(results)
        })
    }
}

/// A set bit for each value that the count can have modulo the width.
fn wrapped_counts<W: Word>(count: Half<W>) -> W {
    let one = count.low.one();
    if count.span() < concrete::width(one) {
        (count.members()).fold(one.zero(), |counts, count| {
            counts | concrete::shl(one, count)
        })
    } else {
        Tnum::constant(one).rotate_left(count.tnum).greatest()
    }
}

/// The positions of the set bits.
fn set_bits<W: Word>(mut word: W) -> impl Iterator<Item = W> {
    core::iter::from_fn(move || {
        let position = (!word.is_zero()).then(|| concrete::ctz(word));
        word = word.without_lowest_one();
        position
    })
}
