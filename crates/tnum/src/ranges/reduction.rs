//! The reduction, and what is made of it: narrowing to limits, and widening.

use super::maybe::{Join, Maybe};
use super::product::{Ranges, signed_greater, signed_lesser};
use crate::Tnum;
use crate::word::{BitVector, Choice};

impl<W: BitVector> Ranges<W> {
    /// The reduction, for which `self` may be any limits. It is exact.
    #[inline(never)]
    pub fn reduced(self) -> Maybe<W, Self> {
        let (non_negative, negative) = (self.ends_with_sign(false), self.ends_with_sign(true));
        Self::of_halves(self.tnum, non_negative, negative).map(Self::with_least_tnum)
    }

    /// The members of `tnum` between the ends of either half.
    #[inline(always)]
    pub fn of_halves(
        tnum: Tnum<W>,
        non_negative: Maybe<W, (W, W)>,
        negative: Maybe<W, (W, W)>,
    ) -> Maybe<W, Self> {
        let first = Choice::choose(non_negative.exists, non_negative.value, negative.value);
        let last = Choice::choose(negative.exists, negative.value, non_negative.value);
        let ((least, signed_greatest), (signed_least, greatest)) = (first, last);
        let ranges = Self {
            tnum,
            least,
            greatest,
            signed_least,
            signed_greatest,
        };
        Maybe::some(ranges).only_if(non_negative.exists | negative.exists)
    }

    /// The least and the greatest member of one sign. `self` may be any limits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ends_with_sign(self, negative: bool) -> Maybe<W, (W, W)> {
        let limits = self.limits_with_sign(negative);
        W::branch(
            limits.exists,
            #[inline(always)]
            || {
                let (low, high) = (
                    self.tnum.member_at_least(limits.value.0),
                    self.tnum.member_at_most(limits.value.1),
                );
                Maybe::some((low, high)).only_if(!high.less_than(low))
            },
            || limits,
        )
    }

    /// The interval of one sign that lies within both ranges and the tnum's extremes.
    #[inline(always)]
    pub fn limits_with_sign(self, negative: bool) -> Maybe<W, (W, W)> {
        let sign = self.least.sign_bit();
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
        let low = low.greater(self.least).greater(self.tnum.least());
        let high = high.lesser(self.greatest).lesser(self.tnum.greatest());
        Maybe::some((low, high)).only_if(has_sign & !high.less_than(low))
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

    /// Limits that hold `joined`, without the bounds in which it has outgrown `self`.
    #[must_use]
    pub fn widened_limits(self, joined: Self) -> Self {
        let upward = !(joined.tnum.mask ^ self.tnum.mask).below_lowest_one();
        let unknown = Self::unknown(upward);
        let kept = |bound: fn(Self) -> W| {
            W::select(
                bound(self).equals(bound(joined)),
                bound(joined),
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
}
