//! And, or and xor.
//!
//! The bounds are those of Warren's *Hacker's Delight*, which are exact for two intervals, with
//! its loops over the bits done in one step. Here only unknown bits may change, which makes the
//! bounds tighter, and members of the result's tnum.

use super::half::Half;
use super::product::Ranges;
use crate::word::BitVector;

impl<W: BitVector> Half<W> {
    /// The results of `|`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn or(self, rhs: Self) -> Ranges<W> {
        Self::between(
            self.tnum | rhs.tnum,
            least_or(self, rhs),
            greatest_or(self, rhs),
        )
        .into()
    }

    /// The results of `&`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn and(self, rhs: Self) -> Ranges<W> {
        let (a, b) = (self.complement(), rhs.complement());
        Self::between(self.tnum & rhs.tnum, !greatest_or(a, b), !least_or(a, b)).into()
    }

    /// The results of `^`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn xor(self, rhs: Self) -> Ranges<W> {
        let (least, greatest) = (least_xor(self, rhs), !least_xor(self, rhs.complement()));
        Self::between(self.tnum ^ rhs.tnum, least, greatest).into()
    }
}

#[inline(always)]
fn least_or<W: BitVector>(a: Half<W>, b: Half<W>) -> W {
    // One side may set a bit that the other has anyway, and so clear its unknown bits below.
    // After that, the other can count only on its known ones.
    let (a_may_set, b_may_set) = (!a.low & b.low & a.tnum.mask, !b.low & a.low & b.tnum.mask);
    let a_is_first = b_may_set.less_than(a_may_set);
    let a_sets = W::select(a_is_first, a_may_set, a_may_set & b.tnum.value);
    let b_sets = W::select(a_is_first, b_may_set & a.tnum.value, b_may_set);
    (a.low & !(a.tnum.mask & a_sets.fill_down())) | (b.low & !(b.tnum.mask & b_sets.fill_down()))
}

#[inline(always)]
fn greatest_or<W: BitVector>(a: Half<W>, b: Half<W>) -> W {
    // One side may clear a bit that both have, and so set its unknown bits below.
    let unknown = a.tnum.mask | b.tnum.mask;
    a.high | b.high | (unknown & (a.high & b.high & unknown).fill_down())
}

/// `a ^ b` is the sum of `a & !b` and `!a & b`.
#[inline(always)]
fn least_xor<W: BitVector>(a: Half<W>, b: Half<W>) -> W {
    !(greatest_or(a.complement(), b) & greatest_or(a, b.complement()))
}

/// If the operands are only tnums, every member of the tnum operator's result occurs.
impl<W: BitVector> Ranges<W> {
    /// The results of `|`.
    #[must_use]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn or(self, rhs: Self) -> Self {
        self.binary(
            rhs,
            Half::or,
            || self.is_only_tnum() & rhs.is_only_tnum(),
            |a, b| a | b,
        )
    }

    /// The results of `&`.
    #[must_use]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn and(self, rhs: Self) -> Self {
        self.binary(
            rhs,
            Half::and,
            || self.is_only_tnum() & rhs.is_only_tnum(),
            |a, b| a & b,
        )
    }

    /// The results of `^`.
    #[must_use]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn xor(self, rhs: Self) -> Self {
        self.binary(
            rhs,
            Half::xor,
            || self.is_only_tnum() & rhs.is_only_tnum(),
            |a, b| a ^ b,
        )
    }
}
