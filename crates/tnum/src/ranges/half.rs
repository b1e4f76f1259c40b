//! The members of a tnum in an interval of one sign.

use core::iter::successors;

use crate::word::{BitVector, Choice, choice_of_fields};
use crate::{Tnum, Word};

/// The members of `tnum` from `low` to `high`, which are members and have the same sign bit.
#[derive(Clone, Copy)]
pub struct Half<W> {
    /// The least tnum that holds them.
    pub tnum: Tnum<W>,
    /// The least of them.
    pub low: W,
    /// The greatest of them.
    pub high: W,
}

impl<W: BitVector> Half<W> {
    /// Between two members, the unknown bits below their common prefix take both values.
    #[inline(always)]
    pub fn between(tnum: Tnum<W>, low: W, high: W) -> Self {
        let tnum = Tnum::masked(low, tnum.mask & (low ^ high).fill_down());
        Self { tnum, low, high }
    }

    /// Applies a function that only moves, copies or clears bits, and keeps the members' order.
    #[inline(always)]
    pub fn map<V>(self, move_bits: impl Fn(W) -> V) -> Half<V> {
        Half {
            tnum: self.tnum.map(&move_bits),
            low: move_bits(self.low),
            high: move_bits(self.high),
        }
    }

    /// Every bit flipped.
    #[must_use]
    #[inline(always)]
    pub fn complement(self) -> Self {
        Self {
            tnum: !self.tnum,
            low: !self.high,
            high: !self.low,
        }
    }

    /// Whether the members are negative.
    #[inline(always)]
    pub fn is_negative(self) -> W::Bool {
        self.low.has_sign()
    }
}

impl<W: Word> Half<W> {
    pub(crate) fn members(self) -> impl Iterator<Item = W> + Clone {
        successors(Some(self.low), move |&member| {
            (member != self.high).then(|| self.tnum.member_after(member))
        })
    }
}

choice_of_fields!(Half<W>: tnum, low, high);
