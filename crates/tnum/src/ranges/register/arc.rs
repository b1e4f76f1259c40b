//! Wrapped ranges, as in LLVM's `ConstantRange`.

use super::gap::Gap;
use crate::ranges::maybe::Maybe;
use crate::ranges::product::Ranges;
use crate::word::BitVector;

/// The numbers from `start` to `start + span`, wrapping.
#[derive(Clone, Copy)]
pub struct Arc<W> {
    /// The first number.
    pub start: W,
    /// How many follow it.
    pub span: W,
}

impl<W: BitVector> Arc<W> {
    /// The numbers met by counting up from `start` to `end`.
    #[inline(always)]
    pub fn between(start: W, end: W) -> Self {
        let span = end.wrapping_sub(start);
        Self { start, span }
    }

    /// The shortest of the unsigned range, the signed range and the way round the gap.
    #[inline(always)]
    pub fn around(whole: Ranges<W>, gap: Gap<W>) -> Self {
        let unsigned = Self::between(whole.least, whole.greatest);
        let signed = Self::between(whole.signed_least, whole.signed_greatest);
        let mut round_the_gap = Self::between(gap.above, gap.below);
        round_the_gap.span = W::select(gap.is_open(), round_the_gap.span, gap.below.ones());
        unsigned.or_shorter(signed).or_shorter(round_the_gap)
    }

    #[inline(always)]
    fn or_shorter(self, other: Self) -> Self {
        Self {
            start: W::select(other.span.less_than(self.span), other.start, self.start),
            span: self.span.lesser(other.span),
        }
    }

    /// The last number.
    #[inline(always)]
    pub fn end(self) -> W {
        self.start.wrapping_add(self.span)
    }

    /// The sums; none where they would go all the way round.
    #[inline(always)]
    pub fn plus(self, rhs: Self) -> Maybe<W, Self> {
        let sum = Self {
            start: self.start.wrapping_add(rhs.start),
            span: self.span.wrapping_add(rhs.span),
        };
        Maybe::some(sum).only_if(self.span.less_than(!rhs.span))
    }

    /// The two's complements.
    #[must_use]
    #[inline(always)]
    pub fn negated(self) -> Self {
        let start = self.end().wrapping_neg();
        Self { start, ..self }
    }

    /// False if this sum of arcs says nothing that the sum of the halves, `whole`, does not: it is
    /// less than half the circle, or leaves out less than a step between members.
    #[inline(always)]
    pub fn may_narrow(self, whole: Ranges<W>) -> W::Bool {
        self.span.has_sign() & !(!self.span).less_than(whole.tnum.mask.lowest_one())
    }

    /// The same numbers as unsigned limits and a gap, of which one leaves out nothing.
    #[inline(always)]
    pub fn limits(self) -> (Ranges<W>, Gap<W>) {
        let (start, end) = (self.start, self.end());
        let wraps = end.less_than(start);
        let limits =
            Ranges::unsigned_limits(start.only_if(!wraps), end | end.ones().only_if(wraps));
        let gap = Gap {
            below: end,
            above: start,
        };
        (limits, gap)
    }
}
