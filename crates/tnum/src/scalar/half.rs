//! The members of a scalar that have one sign.

use core::iter::successors;

use crate::{Tnum, Word};

/// The members of `tnum` from `low` to `high`, which are members and have the same sign bit.
#[derive(Clone, Copy)]
pub(super) struct Half<W> {
    pub(super) tnum: Tnum<W>,
    pub(super) low: W,
    pub(super) high: W,
}

impl<W: Word> Half<W> {
    /// The reduction: moves each bound to the nearest member.
    pub(super) fn new(tnum: Tnum<W>, low: W, high: W) -> Option<Self> {
        let (low, high) = (tnum.next_member(low)?, tnum.previous_member(high)?);
        (low <= high).then(|| Self::of_members(tnum, low, high))
    }

    /// Between two members, the unknown bits below their common prefix take both values.
    pub(super) fn of_members(tnum: Tnum<W>, low: W, high: W) -> Self {
        let tnum = Tnum::masked(low, tnum.mask & (low ^ high).fill_down());
        Self { tnum, low, high }
    }

    pub(super) fn within(self, low: W, high: W) -> Option<Self> {
        Self::new(self.tnum, self.low.max(low), self.high.min(high))
    }

    pub(super) fn members(self) -> impl Iterator<Item = W> + Clone {
        successors(Some(self.low), move |&member| {
            (member != self.high).then(|| self.tnum.member_after(member))
        })
    }

    pub(super) fn is_negative(self) -> bool {
        self.low.has_sign()
    }

    pub(super) fn span(self) -> W {
        self.high.wrapping_sub(self.low)
    }

    pub(super) fn ends(self) -> (W, W) {
        (self.low, self.high)
    }

    /// The least and the greatest magnitude, in the signed reading.
    pub(super) fn magnitudes(self) -> (W, W) {
        negated_if(self.is_negative(), self.ends())
    }
}

/// The ends of an interval, or of its mirror image.
pub(super) fn negated_if<W: Word>(negate: bool, (low, high): (W, W)) -> (W, W) {
    if negate {
        (high.wrapping_neg(), low.wrapping_neg())
    } else {
        (low, high)
    }
}
