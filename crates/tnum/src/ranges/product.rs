//! The reduced product of a tnum and two ranges, and its lattice.

use super::half::Half;
use super::maybe::{Join, Maybe};
use crate::Tnum;
use crate::word::{BitVector, Choice};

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

    /// The limits `low..=high`, signed.
    #[inline(always)]
    pub fn signed_limits(low: W, high: W) -> Self {
        Self {
            signed_least: low,
            signed_greatest: high,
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

    /// The reduction, for which `self` may be any limits. It is exact.
    #[inline(never)]
    pub fn reduced(self) -> Maybe<W, Self> {
        let (non_negative, negative) = (self.ends_with_sign(false), self.ends_with_sign(true));
        let first = Choice::choose(non_negative.exists, non_negative.value, negative.value);
        let last = Choice::choose(negative.exists, negative.value, non_negative.value);
        let ((least, signed_greatest), (signed_least, greatest)) = (first, last);
        let tnum = self.tnum;
        let ranges = Self {
            tnum,
            least,
            greatest,
            signed_least,
            signed_greatest,
        };
        Maybe::some(ranges.with_least_tnum()).only_if(non_negative.exists | negative.exists)
    }

    /// The least and the greatest member of one sign. `self` may be any limits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ends_with_sign(self, negative: bool) -> Maybe<W, (W, W)> {
        let (tnum, sign) = (self.tnum, self.least.sign_bit());
        let (first, last) = if negative {
            (sign, sign.ones())
        } else {
            (sign.zero(), !sign)
        };
        let (low, high) = (
            signed_greater(self.signed_least, first),
            signed_lesser(self.signed_greatest, last),
        );
        let has_sign = !high.signed_less_than(low);
        let low = low.greater(self.least).greater(tnum.least());
        let high = high.lesser(self.greatest).lesser(tnum.greatest());
        W::branch(
            has_sign & !high.less_than(low),
            #[inline(always)]
            || {
                let (low, high) = (tnum.round_up(low), tnum.round_down(high));
                Maybe::some((low, high)).only_if(!high.less_than(low))
            },
            || Maybe::none((low, high)),
        )
    }

    /// Finishes the reduction of bounds that are members.
    #[must_use]
    #[inline(always)]
    pub fn with_least_tnum(self) -> Self {
        let ends_differ = (self.least ^ self.signed_greatest) | (self.signed_least ^ self.greatest);
        let varies = ends_differ.fill_down() | (self.least ^ self.signed_least);
        let tnum = Tnum::masked(self.least, self.tnum.mask & varies);
        Self { tnum, ..self }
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

    /// Both sets of limits at once, not reduced. None where the known bits conflict.
    #[inline(always)]
    pub fn tightened(self, limits: Self) -> Maybe<W, Self> {
        let (a, b) = (self.tnum, limits.tnum);
        let tightest = Self {
            tnum: Tnum::masked(a.value | b.value, a.mask & b.mask),
            least: self.least.greater(limits.least),
            greatest: self.greatest.lesser(limits.greatest),
            signed_least: signed_greater(self.signed_least, limits.signed_least),
            signed_greatest: signed_lesser(self.signed_greatest, limits.signed_greatest),
        };
        Maybe::some(tightest).only_if(!(a.value ^ b.value).intersects(!(a.mask | b.mask)))
    }

    /// Exactly the members that lie in `limits`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn meet(self, limits: Self) -> Maybe<W, Self> {
        W::branch(
            self.is_subset(limits),
            || Maybe::some(self),
            #[inline(always)]
            || self.tightened(limits).and_then(Self::reduced),
        )
    }

    /// The members in `low..=high`, unsigned.
    #[inline(always)]
    pub fn within(self, low: W, high: W) -> Maybe<W, Self> {
        self.meet(Self::unsigned_limits(low, high))
    }

    /// The members met by counting up from `start` to `end`, wrapping if need be.
    pub fn along(self, start: W, end: W) -> Maybe<W, Self> {
        let wraps = end.less_than(start);
        (self.within(start, end | end.ones().only_if(wraps)))
            .join_if(wraps, || self.within(end.zero(), end))
    }

    /// The least member that is `from` or more.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_member(self, from: W) -> Maybe<W, W> {
        let next = self.tnum.round_up(from.greater(self.least));
        let is_between_halves = self.signed_greatest.less_than(next);
        Maybe::some(next.greater(self.signed_least.only_if(is_between_halves)))
            .only_if(!self.greatest.less_than(from))
    }

    /// The greatest member that is `from` or less.
    #[inline(always)]
    pub fn previous_member(self, from: W) -> Maybe<W, W> {
        self.complement().next_member(!from).map(W::not)
    }

    /// Limits that hold `joined`, without the bounds in which it has outgrown `self`.
    #[must_use]
    pub fn widened_limits(self, joined: Self) -> Self {
        let upward = !(joined.tnum.mask ^ self.tnum.mask).below_lowest_one();
        let unknown = Self::unknown(upward);
        let kept = |bound: fn(Self) -> W| {
            W::select(
                bound(self).equals(bound(joined)),
                bound(self),
                bound(unknown),
            )
        };
        Self {
            tnum: Tnum::masked(joined.tnum.value, joined.tnum.mask | upward),
            least: kept(|a| a.least),
            greatest: kept(|a| a.greatest),
            signed_least: kept(|a| a.signed_least),
            signed_greatest: kept(|a| a.signed_greatest),
        }
    }

    /// A join after which the result can grow only a few more times.
    #[must_use]
    pub fn widen(self, next: Self) -> Self {
        let limits = self.widened_limits(self.join(next));
        limits.reduced().value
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

    /// Whether there are negative members and others.
    #[inline(always)]
    pub fn has_both_signs(self) -> W::Bool {
        (self.least ^ self.greatest).has_sign()
    }

    /// The non-negative members, or all if they have one sign.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn first_half(self) -> Half<W> {
        Half::between(self.tnum, self.least, self.signed_greatest)
    }

    /// The negative members, or all if they have one sign.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn last_half(self) -> Half<W> {
        Half::between(self.tnum, self.signed_least, self.greatest)
    }

    /// Joins the results for each half.
    #[inline(always)]
    pub fn over_halves<R: Join<W>>(self, result_for: impl Fn(Half<W>) -> R) -> R {
        result_for(self.first_half()).join_if(
            self.has_both_signs(),
            #[inline(always)]
            || result_for(self.last_half()),
        )
    }

    /// Joins the results for each pair of halves.
    #[inline(always)]
    pub fn over_pairs<R: Join<W>>(
        self,
        rhs: Self,
        result_for: impl Fn(Half<W>, Half<W>) -> R,
    ) -> R {
        self.over_halves(
            #[inline(always)]
            |a| {
                rhs.over_halves(
                    #[inline(always)]
                    |b| result_for(a, b),
                )
            },
        )
    }

    /// A binary operator, by the first way that applies: on one pair of halves, if each operand
    /// has one sign; on the tnums, if `tnums_suffice`; or on every pair of halves.
    #[must_use]
    #[inline(always)]
    pub fn binary(
        self,
        rhs: Self,
        on_halves: impl Fn(Half<W>, Half<W>) -> Self,
        tnums_suffice: impl FnOnce() -> W::Bool,
        on_tnums: impl FnOnce(Tnum<W>, Tnum<W>) -> Tnum<W>,
    ) -> Self {
        W::branch(
            (self.tnum.mask | rhs.tnum.mask).has_sign(),
            #[inline(always)]
            || {
                W::branch(
                    tnums_suffice(),
                    || on_tnums(self.tnum, rhs.tnum).into(),
                    #[inline(always)]
                    || self.over_pairs(rhs, &on_halves),
                )
            },
            #[inline(always)]
            || on_halves(self.as_half(), rhs.as_half()),
        )
    }

    /// The tnum and the unsigned range: a half, if the members have one sign.
    #[inline(always)]
    pub fn as_half(self) -> Half<W> {
        Half {
            tnum: self.tnum,
            low: self.least,
            high: self.greatest,
        }
    }

    /// Whether the ranges say nothing that the tnum does not.
    #[inline(always)]
    pub fn is_only_tnum(self) -> W::Bool {
        let signed_span = self.signed_greatest.wrapping_sub(self.signed_least);
        (self.greatest.wrapping_sub(self.least) & signed_span).equals(self.tnum.mask)
    }

    /// Whether the members are all numbers with some given lowest bits.
    #[inline(always)]
    pub fn is_residue_class(self) -> W::Bool {
        let mask = self.tnum.mask;
        self.is_only_tnum() & mask.lowest_one().equals(mask.wrapping_neg()) & mask.has_sign()
    }
}

#[inline(always)]
fn signed_lesser<W: BitVector>(a: W, b: W) -> W {
    W::select(a.signed_less_than(b), a, b)
}

#[inline(always)]
fn signed_greater<W: BitVector>(a: W, b: W) -> W {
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

impl<W: BitVector> Choice<W> for Ranges<W> {
    #[inline(always)]
    fn choose(condition: W::Bool, then: Self, otherwise: Self) -> Self {
        let choose = |field: fn(Self) -> W| W::select(condition, field(then), field(otherwise));
        Self {
            tnum: Tnum::choose(condition, then.tnum, otherwise.tnum),
            least: choose(|a| a.least),
            greatest: choose(|a| a.greatest),
            signed_least: choose(|a| a.signed_least),
            signed_greatest: choose(|a| a.signed_greatest),
        }
    }
}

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
