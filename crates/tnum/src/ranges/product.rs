//! The reduced product of a tnum and two ranges, and its lattice.

use super::half::Half;
use super::maybe::{Join, Maybe};
use crate::Tnum;
use crate::word::{BitVector, Choice, choice_of_fields};

/// The numbers that a tnum, an unsigned range and a signed range all hold.
///
/// It is *reduced* if each bound is a member and the tnum is the least that holds the members.
/// Methods take and return reduced values. An argument named `limits` need not be reduced.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ranges<W> {
    /// The known bits.
    pub tnum: Tnum<W>,
    /// The unsigned lower bound.
    pub least: W,
    /// The unsigned upper bound.
    pub greatest: W,
    /// The signed lower bound.
    pub signed_least: W,
    /// The signed upper bound.
    pub signed_greatest: W,
}

impl<W: BitVector> Ranges<W> {
    /// One number.
    #[inline(always)]
    pub fn constant(value: W) -> Self {
        Tnum::constant(value).into()
    }

    /// Every number of the width of `like`.
    #[inline(always)]
    pub fn unknown(like: W) -> Self {
        Tnum::any_of(like.ones()).into()
    }

    /// The limits `low..=high`, unsigned.
    #[inline(always)]
    pub fn unsigned_limits(low: W, high: W) -> Self {
        Self {
            least: low,
            greatest: high,
            ..Self::unknown(low)
        }
    }

    /// The members of `tnum` met by counting up from `start` to `end`, which must be members.
    ///
    /// In an order in which the count wraps, it passes the tnum's own bounds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn between(tnum: Tnum<W>, start: W, end: W) -> Self {
        let (wraps, signed_wraps) = (end.less_than(start), end.signed_less_than(start));
        let free = (start ^ end).fill_down() | start.ones().only_if(wraps);
        Self {
            tnum: Tnum::masked(start, tnum.mask & free),
            least: W::select(wraps, tnum.least(), start),
            greatest: W::select(wraps, tnum.greatest(), end),
            signed_least: W::select(signed_wraps, tnum.signed_least(), start),
            signed_greatest: W::select(signed_wraps, tnum.signed_greatest(), end),
        }
    }

    /// Whether `value` is a member.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn contains(self, value: W) -> W::Bool {
        self.tnum.holds(value) & self.bounds_allow(value)
    }

    /// Whether `value` lies in both ranges.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bounds_allow(self, value: W) -> W::Bool {
        !(value.less_than(self.least)
            | self.greatest.less_than(value)
            | value.signed_less_than(self.signed_least)
            | self.signed_greatest.signed_less_than(value))
    }

    /// Whether every member lies in `limits`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_subset(self, limits: Self) -> W::Bool {
        self.tnum.is_within(limits.tnum)
            & !(self.least.less_than(limits.least)
                | limits.greatest.less_than(self.greatest)
                | self.signed_least.signed_less_than(limits.signed_least)
                | (limits.signed_greatest).signed_less_than(self.signed_greatest))
    }

    /// Whether the two have the same tnum and bounds.
    #[inline(always)]
    pub fn equals(self, other: Self) -> W::Bool {
        ((self.tnum.value ^ other.tnum.value)
            | (self.tnum.mask ^ other.tnum.mask)
            | (self.least ^ other.least)
            | (self.greatest ^ other.greatest)
            | (self.signed_least ^ other.signed_least)
            | (self.signed_greatest ^ other.signed_greatest))
            .is_zero()
    }

    /// The least member that is `from` or more.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_member(self, from: W) -> Maybe<W, W> {
        let next = self.tnum.member_at_least(from.greater(self.least));
        let is_between_halves = self.signed_greatest.less_than(next);
        Maybe::some(next.greater(self.signed_least.only_if(is_between_halves)))
            .only_if(!self.greatest.less_than(from))
    }

    /// The greatest member that is `from` or less.
    #[inline(always)]
    pub fn previous_member(self, from: W) -> Maybe<W, W> {
        self.complement().next_member(!from).map(W::not)
    }

    /// Every bit flipped.
    #[must_use]
    #[inline(always)]
    pub fn complement(self) -> Self {
        Self {
            tnum: !self.tnum,
            least: !self.greatest,
            greatest: !self.least,
            signed_least: !self.signed_greatest,
            signed_greatest: !self.signed_least,
        }
    }

    /// Applies a function that only moves, copies or clears bits, and keeps both orders.
    #[inline(always)]
    pub fn map<V>(self, move_bits: impl Fn(W) -> V) -> Ranges<V> {
        Ranges {
            tnum: self.tnum.map(&move_bits),
            least: move_bits(self.least),
            greatest: move_bits(self.greatest),
            signed_least: move_bits(self.signed_least),
            signed_greatest: move_bits(self.signed_greatest),
        }
    }
}

#[inline(always)]
pub(super) fn signed_lesser<W: BitVector>(a: W, b: W) -> W {
    W::select(a.signed_less_than(b), a, b)
}

#[inline(always)]
pub(super) fn signed_greater<W: BitVector>(a: W, b: W) -> W {
    W::select(a.signed_less_than(b), b, a)
}

impl<W: BitVector> Join<W> for Ranges<W> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn join(self, other: Self) -> Self {
        Self {
            tnum: self.tnum.join(other.tnum),
            least: self.least.lesser(other.least),
            greatest: self.greatest.greater(other.greatest),
            signed_least: signed_lesser(self.signed_least, other.signed_least),
            signed_greatest: signed_greater(self.signed_greatest, other.signed_greatest),
        }
    }
}

choice_of_fields!(Ranges<W>: tnum, least, greatest, signed_least, signed_greatest);

impl<W: BitVector> From<Tnum<W>> for Ranges<W> {
    #[inline(always)]
    fn from(tnum: Tnum<W>) -> Self {
        Self {
            tnum,
            least: tnum.least(),
            greatest: tnum.greatest(),
            signed_least: tnum.signed_least(),
            signed_greatest: tnum.signed_greatest(),
        }
    }
}

impl<W: BitVector> From<Half<W>> for Ranges<W> {
    #[inline(always)]
    fn from(Half { tnum, low, high }: Half<W>) -> Self {
        Self {
            tnum,
            least: low,
            greatest: high,
            signed_least: low,
            signed_greatest: high,
        }
    }
}
