//! Arithmetic: for each pair of halves, the tnum operator and interval arithmetic.
//!
//! An interval of results may wrap, as long as it does not go all the way round.

use core::ops::{Add, Sub};

use super::half::Half;
use super::maybe::{Join, Maybe};
use super::product::Ranges;
use crate::Tnum;
use crate::word::{BitVector, Choice, Condition};

type Interval<W> = (W, W);

/// One of the four divisions.
#[derive(Clone, Copy, Debug)]
pub struct Divide {
    /// Whether the operands are read as signed.
    pub signed: bool,
    /// Whether the result is the remainder, and not the quotient.
    pub remainder: bool,
}

impl Divide {
    /// The unsigned quotient.
    pub const UDIV: Self = Self::new(false, false);
    /// The unsigned remainder.
    pub const UREM: Self = Self::new(false, true);
    /// The signed quotient.
    pub const SDIV: Self = Self::new(true, false);
    /// The signed remainder.
    pub const SREM: Self = Self::new(true, true);

    const fn new(signed: bool, remainder: bool) -> Self {
        Self { signed, remainder }
    }
}

impl<W: BitVector> Half<W> {
    /// The sums. A half spans less than half the circle, so they cannot go all the way round.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn plus(self, rhs: Self) -> Ranges<W> {
        let (start, end) = (
            self.low.wrapping_add(rhs.low),
            self.high.wrapping_add(rhs.high),
        );
        Ranges::between(self.tnum + rhs.tnum, start, end)
    }

    /// The differences.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn minus(self, rhs: Self) -> Ranges<W> {
        let (start, end) = (
            self.low.wrapping_sub(rhs.high),
            self.high.wrapping_sub(rhs.low),
        );
        Ranges::between(self.tnum - rhs.tnum, start, end)
    }

    /// The products. `tnum` must hold those of the ends, and all that are wanted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn times(self, rhs: Self, tnum: Tnum<W>) -> Ranges<W> {
        let ends = self.product_ends(rhs);
        let (start, end) = Choice::choose(ends.exists, ends.value, (tnum.least(), tnum.greatest()));
        Ranges::between(tnum, start, end)
    }

    /// The wrapped range of the products, unless they go all the way round.
    #[inline(always)]
    pub fn product_ends(self, rhs: Self) -> Maybe<W, Interval<W>> {
        let ((a_low, a_high), (b_low, b_high)) = (self.magnitudes(), rhs.magnitudes());
        let (low, high) = (a_low.wrapping_mul(b_low), a_high.wrapping_mul(b_high));
        // At twice the width, the two products must differ by less than a full turn.
        let turns = a_high.mul_high(b_high).wrapping_sub(a_low.mul_high(b_low));
        let ends = negated_if(self.is_negative() ^ rhs.is_negative(), (low, high));
        Maybe::some(ends).only_if(turns.equals(low.one_if(high.less_than(low))))
    }

    /// The wrapped range of the results of a division by `rhs`, which must not hold 0.
    pub fn division_ends(self, rhs: Self, divide: Divide) -> Interval<W> {
        let sizes = |half: Self| {
            let is_negative = half.is_negative() & W::Bool::from_bool(divide.signed);
            (negated_if(is_negative, (half.low, half.high)), is_negative)
        };
        let ((a, a_is_negative), (b, b_is_negative)) = (sizes(self), sizes(rhs));
        if divide.remainder {
            negated_if(a_is_negative, remainders(a, b))
        } else {
            negated_if(a_is_negative ^ b_is_negative, quotients(a, b))
        }
    }

    /// The least and the greatest magnitude, in the signed reading.
    #[inline(always)]
    pub fn magnitudes(self) -> Interval<W> {
        negated_if(self.is_negative(), (self.low, self.high))
    }
}

impl<W: BitVector> Ranges<W> {
    /// The sums.
    #[must_use]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn plus(self, rhs: Self) -> Self {
        self.binary(
            rhs,
            Half::plus,
            || self.absorbs(rhs) | rhs.absorbs(self),
            Tnum::add,
        )
    }

    /// The differences.
    #[must_use]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn minus(self, rhs: Self) -> Self {
        self.binary(
            rhs,
            Half::minus,
            || self.absorbs(rhs) | rhs.absorbs(self),
            Tnum::sub,
        )
    }

    /// Whether adding `other` only moves one residue class to another.
    #[inline(always)]
    pub fn absorbs(self, other: Self) -> W::Bool {
        self.is_residue_class() & !other.tnum.mask.intersects(!self.tnum.mask)
    }

    /// Whether the members are all multiples of some power of two, as their products then are.
    #[inline(always)]
    pub fn is_all_multiples(self) -> W::Bool {
        self.is_residue_class() & self.least.is_zero()
    }

    /// The products, given a sound multiplication of tnums.
    #[must_use]
    #[inline]
    pub fn times(self, rhs: Self, multiply: impl Fn(Tnum<W>, Tnum<W>) -> Tnum<W>) -> Self {
        let on_halves = |a: Half<W>, b: Half<W>| a.times(b, multiply(a.tnum, b.tnum));
        self.binary(
            rhs,
            on_halves,
            || self.is_all_multiples() | rhs.is_all_multiples(),
            &multiply,
        )
    }

    /// The results for divisors other than 0, given that division on tnums.
    pub fn divided_by_nonzero(
        self,
        rhs: Self,
        divide: Divide,
        on_tnums: impl Fn(Tnum<W>, Tnum<W>) -> Maybe<W, Tnum<W>>,
    ) -> Maybe<W, Self> {
        let nonzero = rhs.within(rhs.least.one(), rhs.least.ones());
        let by_halves = |a: Half<W>, b: Half<W>| {
            let (start, end) = a.division_ends(b, divide);
            on_tnums(a.tnum, b.tnum).and_then(|tnum| Self::from(tnum).along(start, end))
        };
        W::branch(
            nonzero.exists,
            || self.over_pairs(nonzero.value, by_halves),
            || Maybe::none(self),
        )
    }

    /// The same with BPF's answers for a divisor of 0: the quotient 0, and the dividend left over.
    #[must_use]
    pub fn divided(
        self,
        rhs: Self,
        divide: Divide,
        on_tnums: impl Fn(Tnum<W>, Tnum<W>) -> Maybe<W, Tnum<W>>,
    ) -> Self {
        let by_zero = if divide.remainder {
            self
        } else {
            Self::constant(self.least.zero())
        };
        let by_zero = Maybe::some(by_zero).only_if(rhs.least.is_zero());
        by_zero
            .join(self.divided_by_nonzero(rhs, divide, on_tnums))
            .value
    }
}

/// The ends of an interval, or of its mirror image.
#[inline(always)]
fn negated_if<W: BitVector>(negate: W::Bool, (low, high): Interval<W>) -> Interval<W> {
    (
        W::select(negate, high.wrapping_neg(), low),
        W::select(negate, low.wrapping_neg(), high),
    )
}

fn quotients<W: BitVector>(
    (a_low, a_high): Interval<W>,
    (b_low, b_high): Interval<W>,
) -> Interval<W> {
    (a_low.quotient(b_high), a_high.quotient(b_low))
}

fn remainders<W: BitVector>(a: Interval<W>, b: Interval<W>) -> Interval<W> {
    let ((a_low, a_high), (b_low, b_high)) = (a, b);
    let (least_quotient, greatest_quotient) = quotients(a, b);
    W::branch(
        least_quotient.equals(greatest_quotient),
        || (a_low.remainder(b_high), a_high.remainder(b_low)),
        || {
            (
                a_low.zero(),
                a_high.lesser(b_high.wrapping_sub(b_high.one())),
            )
        },
    )
}
