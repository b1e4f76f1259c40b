//! Running an operator on each half, or on less where that gives as much.

use super::half::Half;
use super::maybe::Join;
use super::product::Ranges;
use crate::Tnum;
use crate::word::BitVector;

impl<W: BitVector> Ranges<W> {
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

    /// The tnum and the unsigned range: a half, if the members have one sign.
    #[inline(always)]
    pub fn as_half(self) -> Half<W> {
        Half {
            tnum: self.tnum,
            low: self.least,
            high: self.greatest,
        }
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
