//! What two divisions show about a whole box of operands.

use super::{Quadrant, signed};
use crate::Tnum;
use crate::mul::low_product;
use crate::partial::Partial;
use crate::word::BitVector;

/// The best tnum for a box lies between these two.
pub(super) struct Bounds<W> {
    /// Results that occur.
    pub(super) reached: Partial<W>,
    /// Holds every result.
    pub(super) limit: Partial<W>,
}

/// The least and the greatest magnitude.
#[derive(Clone, Copy)]
struct Span<W> {
    low: W,
    high: W,
}

impl<W: BitVector> Span<W> {
    #[inline]
    fn of(tnum: Tnum<W>, negative: bool) -> Self {
        let ends = [tnum.least(), tnum.greatest()].map(|end| signed(end, negative));
        Self {
            low: ends[usize::from(negative)],
            high: ends[usize::from(!negative)],
        }
    }

    /// The numbers of these magnitudes and this sign that `known` holds.
    #[inline]
    fn restrict(self, known: Tnum<W>, negative: bool) -> Partial<W> {
        if !negative {
            return known.intersection(Tnum::between(self.low, self.high));
        }
        // 0 shares no prefix with the negative numbers, so it is taken apart.
        let zero = Tnum::constant(self.low.zero());
        let nearest = self.low.greater(self.low.one());
        let below_zero = Tnum::between(self.high.wrapping_neg(), nearest.wrapping_neg());
        (known.intersection(below_zero).only_if(!self.high.is_zero()))
            .join(known.intersection(zero).only_if(self.low.is_zero()))
    }
}

impl Quadrant {
    /// The magnitudes of the dividend, the divisor and the quotient. `b` must have a member other
    /// than 0.
    #[inline(always)]
    fn spans<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> [Span<W>; 3] {
        let dividend = Span::of(a, self.a_negative);
        let mut divisor = Span::of(b, self.b_negative);
        divisor.low = W::select(divisor.low.is_zero(), b.mask.lowest_one(), divisor.low);
        let quotient = Span {
            low: dividend.low.quotient(divisor.high),
            high: dividend.high.quotient(divisor.low),
        };
        [dividend, divisor, quotient]
    }

    /// Holds the quotients that leave no remainder, whose least is rounded up and not down.
    pub(super) fn exact_limit<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> Partial<W> {
        let [dividend, divisor, mut quotient] = self.spans(a, b);
        let falls_short = !quotient.low.wrapping_mul(divisor.high).equals(dividend.low);
        quotient.low = quotient.low.wrapping_add(quotient.low.one_if(falls_short));
        self.quotient_limit(a, b, quotient)
            .only_if(!quotient.high.less_than(quotient.low))
    }

    #[inline(always)]
    pub(super) fn bounds<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> Bounds<W> {
        let [dividend, divisor, quotient] = self.spans(a, b);
        let corner = |dividend: W, divisor: W, quotient: W| {
            let result = if self.division.remainder {
                signed(
                    dividend.wrapping_sub(quotient.wrapping_mul(divisor)),
                    self.a_negative,
                )
            } else {
                signed(quotient, self.quotient_is_negative())
            };
            let (a, b) = (
                signed(dividend, self.a_negative),
                signed(divisor, self.b_negative),
            );
            Tnum::constant(result).only_if(self.is_defined(a, b))
        };
        let nearest = corner(dividend.low, divisor.high, quotient.low);
        let limit = if self.division.remainder {
            self.remainder_limit(a, b, [dividend, divisor, quotient])
        } else {
            self.quotient_limit(a, b, quotient)
        };
        Bounds {
            reached: nearest.join(corner(dividend.high, divisor.low, quotient.high)),
            // If the least quotient overflows, all do.
            limit: limit.only_if(nearest.exists()),
        }
    }

    #[inline(always)]
    fn quotient_limit<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>, mut span: Span<W>) -> Partial<W> {
        if self.division.checked && self.a_negative && self.b_negative {
            span.high = span.high.lesser(!span.high.sign_bit());
        }
        let magnitude = signed(b.value, self.b_negative);
        let is_shift = b.mask.is_zero() & magnitude.without_lowest_one().is_zero();
        let anything = Tnum::any_of(a.mask.ones());
        let known = W::branch(is_shift, || self.by_power_of_two(a, magnitude), || anything);
        span.restrict(known, self.quotient_is_negative())
    }

    /// The remainder is `a - quotient * b`.
    #[inline(always)]
    fn remainder_limit<W: BitVector>(
        self,
        a: Tnum<W>,
        b: Tnum<W>,
        spans: [Span<W>; 3],
    ) -> Partial<W> {
        let [dividend, divisor, quotient] = spans;
        let (multiple, span) = W::branch(
            quotient.low.equals(quotient.high),
            || {
                let times_quotient = |word: W| word.wrapping_mul(quotient.low);
                let low = dividend.low.wrapping_sub(times_quotient(divisor.high));
                let high = dividend.high.wrapping_sub(times_quotient(divisor.low));
                (small_multiple(b, quotient.low), (low, high))
            },
            || {
                let high = dividend
                    .high
                    .lesser(divisor.high.wrapping_sub(a.mask.one()));
                (
                    Tnum::any_of(!b.greatest().below_lowest_one()),
                    (high.zero(), high),
                )
            },
        );
        let known = if self.quotient_is_negative() {
            a + multiple
        } else {
            a - multiple
        };
        let (low, high) = span;
        Span { low, high }.restrict(known, self.a_negative)
    }
}

/// `b * factor`, where no product overflows.
#[inline]
fn small_multiple<W: BitVector>(b: Tnum<W>, factor: W) -> Tnum<W> {
    let scaled = b.map(|word| word.wrapping_mul(factor));
    let prefix = Tnum::between(scaled.value, b.greatest().wrapping_mul(factor));
    let ends = prefix.mask & low_product(b, Tnum::constant(factor)).mask;
    let is_shift = factor.without_lowest_one().is_zero();
    Tnum::masked(scaled.value, W::select(is_shift, scaled.mask, ends))
}
