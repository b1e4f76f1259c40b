//! The state of a register: its lattice, and its branches.

use super::arc::Arc;
use super::gap::Gap;
use super::parts::Parts;
use crate::ranges::cast::LowPart;
use crate::ranges::maybe::{Join, Maybe};
use crate::ranges::product::Ranges;
use crate::word::{BitVector, Choice, choice_of_fields};
use crate::{Relation, Tnum};

/// The members of `parts` that are not in `gap`. The low part has half the width.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct State<W, L> {
    /// The whole and its low half, reduced against each other.
    pub parts: Parts<W, L>,
    /// Has none of the whole's bounds, and is open only if it has some other member.
    pub gap: Gap<W>,
}

impl<W: BitVector, L: LowPart<W>> From<Parts<W, L>> for State<W, L> {
    #[inline(always)]
    fn from(parts: Parts<W, L>) -> Self {
        let gap = Gap::none(parts.whole.least);
        Self { parts, gap }
    }
}

impl<W: BitVector, L: LowPart<W>> State<W, L> {
    /// The members of `whole`. `like` has the width of the low half.
    #[inline(always)]
    pub fn from_whole(whole: Ranges<W>, like: L) -> Self {
        let low = whole.truncated(like);
        Parts { whole, low }.into()
    }

    /// The members of `tnum`.
    #[inline(always)]
    pub fn from_tnum(tnum: Tnum<W>, like: L) -> Self {
        let (whole, low) = (tnum.into(), tnum.map(|word| like.cut_from(word)).into());
        Parts { whole, low }.into()
    }

    /// The members of `low` under copies of their sign or zeros, at the width of `like`.
    #[inline(always)]
    pub fn from_low(low: Ranges<L>, signed: bool, like: W) -> Self {
        let whole = if signed {
            low.sign_extended(like)
        } else {
            low.zero_extended(like).into()
        };
        Parts { whole, low }.into()
    }

    /// Whether `value` is a member.
    #[inline(always)]
    pub fn contains(self, value: W) -> W::Bool {
        self.parts.contains(value) & !self.gap.excludes(value)
    }

    /// The reduction. It finds every empty state, and makes each bound of the whole a member.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reduced(whole: Ranges<W>, low: Ranges<L>, gap: Gap<W>) -> Maybe<W, Self> {
        Parts { whole, low }.reduced().and_then(
            #[inline(always)]
            |parts| {
                W::branch(
                    gap.is_open(),
                    || Self::with_gap(parts, gap),
                    || Maybe::some(parts.into()),
                )
            },
        )
    }

    /// Takes the gap out of reduced parts.
    #[inline(never)]
    pub fn with_gap(parts: Parts<W, L>, gap: Gap<W>) -> Maybe<W, Self> {
        let side = |low, high| {
            (parts.whole.within(low, high)).and_then(|whole| Parts { whole, ..parts }.reduced())
        };
        let parts = W::branch(
            Self::has_bound_in(parts, gap),
            || side(gap.below.zero(), gap.below).join(side(gap.above, gap.above.ones())),
            || Maybe::some(parts),
        );
        parts.map(|parts| Self::keeping(parts, gap))
    }

    /// Whether the gap would move a bound.
    #[inline(always)]
    pub fn has_bound_in(parts: Parts<W, L>, gap: Gap<W>) -> W::Bool {
        let Parts { whole, low } = parts;
        let in_block = |word: L| (whole.least & parts.upper_bits()) | word.extended_to(whole.least);
        let has_low_bound =
            gap.excludes(in_block(low.signed_least)) | gap.excludes(in_block(low.signed_greatest));
        gap.excludes(whole.least)
            | gap.excludes(whole.greatest)
            | gap.excludes(whole.signed_least)
            | gap.excludes(whole.signed_greatest)
            | (parts.is_in_one_block() & has_low_bound)
    }

    /// The parts with the gap, if it leaves out anything.
    #[inline(always)]
    pub fn keeping(parts: Parts<W, L>, gap: Gap<W>) -> Self {
        let gap = gap.only_if(gap.cuts(parts.whole));
        Self { parts, gap }
    }

    /// The members of `whole` and `low` that lie on the arc.
    #[inline(never)]
    pub fn on_arc(whole: Ranges<W>, low: Ranges<L>, arc: Arc<W>) -> Maybe<W, Self> {
        let (limits, gap) = arc.limits();
        whole
            .meet(limits)
            .and_then(|whole| Self::reduced(whole, low, gap))
    }

    /// True only if no member is in `gap`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn avoids(self, gap: Gap<W>) -> W::Bool {
        gap.is_inside(self.gap) | !gap.cuts(self.parts.whole)
    }

    /// True only if every member is one of `other`.
    #[inline(always)]
    pub fn is_subset(self, other: Self) -> W::Bool {
        self.parts.whole.is_subset(other.parts.whole)
            & self.parts.low.is_subset(other.parts.low)
            & self.avoids(other.gap)
    }

    /// The members in common, and perhaps those of the shorter gap.
    #[inline]
    pub fn meet(self, other: Self) -> Maybe<W, Self> {
        let (a, b) = (self.parts, other.parts);
        a.whole.meet(b.whole).and_then(|whole| {
            (a.low.meet(b.low))
                .and_then(|low| Self::reduced(whole, low, self.gap.merged(other.gap)))
        })
    }

    /// A gap that neither has a member in.
    #[inline(always)]
    pub fn shared_gap(self, other: Self) -> Gap<W> {
        let (own, others) = (self.gap, other.gap);
        let fallback = Gap::choose(self.avoids(others), others, own.common(others));
        Gap::choose(own.is_open() & other.avoids(own), own, fallback)
    }

    /// A join after which the result can grow only a few more times.
    #[must_use]
    pub fn widen(self, next: Self) -> Self {
        let joined = self.parts.join(next.parts);
        let low = self.parts.low.widen(next.parts.low);
        // A 32-bit counter must keep the zeros above it.
        let whole = W::branch(
            joined.is_in_one_block(),
            || Parts::in_block(joined.whole.least & joined.upper_bits(), low).whole,
            || self.parts.whole.widen(next.parts.whole),
        );
        let gap = self.gap.only_if(next.avoids(self.gap));
        W::branch(
            next.is_subset(self),
            || self,
            || Self::keeping(Self::of_results(whole, low).parts, gap),
        )
    }

    /// The reduction, where some member is known to exist.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of_results(whole: Ranges<W>, low: Ranges<L>) -> Self {
        let parts = Parts { whole, low };
        parts.reduced().unwrap_or(parts).into()
    }

    /// The members that are so related to some member of `rhs`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn narrowed(self, relation: Relation, rhs: Self) -> Maybe<W, Self> {
        if relation == Relation::Eq {
            return W::branch(rhs.is_subset(self), || Maybe::some(rhs), || self.meet(rhs));
        }
        let (a, b) = (self.parts.whole, rhs.parts.whole);
        let gap = self.gap_after(relation, b.least, b.tnum.mask.is_zero());
        a.narrowed(relation, b).and_then(
            #[inline(always)]
            |whole| self.changed_to(whole, self.parts.low, gap),
        )
    }

    /// The members whose low half is so related to some member of `rhs`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn narrowed_low(self, relation: Relation, rhs: Ranges<L>) -> Maybe<W, Self> {
        let Parts { whole, low } = self.parts;
        let in_block = (whole.least & self.parts.upper_bits()) | rhs.least.extended_to(whole.least);
        let is_one_value = rhs.tnum.mask.is_zero() & self.parts.is_in_one_block();
        let gap = self.gap_after(relation, in_block, is_one_value);
        low.narrowed(relation, rhs).and_then(
            #[inline(always)]
            |low| self.changed_to(whole, low, gap),
        )
    }

    /// The gap after a comparison with `value`, which counts only if `is_one_value`.
    #[inline(always)]
    pub fn gap_after(self, relation: Relation, value: W, is_one_value: W::Bool) -> Gap<W> {
        if relation != Relation::Ne {
            return self.gap;
        }
        let is_news = is_one_value & self.contains(value);
        W::branch(is_news, || self.gap.merged(Gap::at(value)), || self.gap)
    }

    /// The reduction of new parts, which most branches leave as they were.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn changed_to(self, whole: Ranges<W>, low: Ranges<L>, gap: Gap<W>) -> Maybe<W, Self> {
        let is_same =
            whole.equals(self.parts.whole) & low.equals(self.parts.low) & gap.is_inside(self.gap);
        W::branch(
            is_same,
            || Maybe::some(self),
            #[inline(always)]
            || Self::reduced(whole, low, gap),
        )
    }
}

impl<W: BitVector, L: LowPart<W>> Join<W> for State<W, L> {
    #[inline]
    fn join(self, other: Self) -> Self {
        let parts = self.parts.join(other.parts);
        W::branch(
            self.gap.is_open() | other.gap.is_open(),
            || Self::keeping(parts, self.shared_gap(other)),
            || parts.into(),
        )
    }
}

choice_of_fields!(State<W, L: LowPart>: parts, gap);
