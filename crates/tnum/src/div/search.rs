//! Branch and bound over the unknown bits of a division's operands.

use super::constant::by_constant;
use super::division::{Bounds, Division, Estimate, without_zero};
use super::{quotient, remainder};
use crate::Tnum;
use crate::ops::signs::{OneSign, fold_signs};
use crate::partial::Partial;
use crate::word::{BitVector, Condition};

/// How many times a path may cut its box in four. A box whose unknown bits then lie at two
/// positions at most is cut once more. That bounds the time: 84 boxes for each pair of signs.
const DEPTH: u32 = 2;

impl<const SIGNED: bool, const REMAINDER: bool> Division<SIGNED, REMAINDER> {
    /// Closes the gap between the bounds, as far as the depth allows.
    #[inline(always)]
    pub(super) fn search<W: BitVector>(
        self,
        a: Tnum<W>,
        b: Tnum<W>,
        bounds: Bounds<W>,
    ) -> Partial<W> {
        let Bounds { reached, limit } = bounds;
        fold_signs((a, b), SIGNED, reached, |found, a, b| {
            let is_open = !b.tnum.greatest().is_zero() & !limit.is_within(found);
            let search = || self.search_signs(a, b.with(without_zero(b.tnum)), found, limit);
            W::branch(is_open, search, || found)
        })
    }

    #[inline(always)]
    fn search_signs<W: BitVector>(
        self,
        a: OneSign<W>,
        b: OneSign<W>,
        found: Partial<W>,
        limit: Partial<W>,
    ) -> Partial<W> {
        let search = Search {
            division: self,
            a_negative: a.negative,
            b_negative: b.negative,
        };
        let visit = |limit: Partial<W>| search.visit(a.tnum, b.tnum, found, limit.tnum().mask, 1);
        if REMAINDER {
            return visit(limit);
        }
        W::branch(
            b.tnum.mask.is_zero() & self.is_defined(a.tnum.least(), b.tnum.value),
            || found.join(by_constant(a, b, found.tnum().mask)),
            || visit(limit.meet(quotient::limit_by_least_divisor(a, b, self.checked))),
        )
    }
}

/// The search for one pair of signs.
struct Search<W: BitVector, const SIGNED: bool, const REMAINDER: bool> {
    division: Division<SIGNED, REMAINDER>,
    a_negative: W::Bool,
    b_negative: W::Bool,
}

impl<W: BitVector, const SIGNED: bool, const REMAINDER: bool> Search<W, SIGNED, REMAINDER> {
    /// Adds the results for the four quarters of this box, which differ only in the bits `open`.
    fn visit(
        &self,
        a: Tnum<W>,
        b: Tnum<W>,
        mut found: Partial<W>,
        open: W,
        depth: u32,
    ) -> Partial<W> {
        let is_filled = |found: Partial<W>, open: W| !open.intersects(!found.tnum().mask);
        for (a, b) in self.halves(a, b) {
            for (a, b) in self.halves(a, b) {
                let estimate = self.estimate(a, b);
                let inner = estimate.open & open;
                found = found.join(estimate.with_unknown(estimate.varying));
                let has_few_bits = (a.mask | b.mask)
                    .without_lowest_one()
                    .without_lowest_one()
                    .is_zero();
                let goes_on = W::Bool::from_bool(depth < DEPTH) | has_few_bits;
                let kept = || found.join(estimate.with_unknown(inner));
                found = if depth > DEPTH || depth == a.width() {
                    kept()
                } else {
                    let deeper = || self.visit(a, b, found, inner, depth + 1);
                    W::branch(goes_on & !is_filled(found, inner), deeper, kept)
                };
                if (estimate.exists & is_filled(found, open)).decided() == Some(true) {
                    return found;
                }
            }
        }
        found
    }

    #[inline(always)]
    fn estimate(&self, a: Tnum<W>, b: Tnum<W>) -> Estimate<W> {
        let with_sign = |tnum, negative| OneSign {
            tnum,
            negative: W::Bool::from_bool(SIGNED) & negative,
        };
        let (a, b) = (with_sign(a, self.a_negative), with_sign(b, self.b_negative));
        if REMAINDER {
            remainder::estimate(a, b, self.division.checked)
        } else {
            quotient::estimate(a, b, self.division.checked)
        }
    }

    /// Splits on the highest unknown bit. The half with the larger quotients comes first, as it
    /// leaves the most bits unknown.
    #[inline(always)]
    fn halves(&self, a: Tnum<W>, b: Tnum<W>) -> [(Tnum<W>, Tnum<W>); 2] {
        let bit = (a.mask | b.mask).highest_one();
        let ordered = |tnum: Tnum<W>, bit: W, negative: W::Bool| {
            let value = tnum.value | bit.only_if(W::Bool::from_bool(SIGNED) & negative);
            let mask = tnum.mask ^ bit;
            [value, value ^ bit].map(|value| Tnum { value, mask })
        };
        let [a_small, a_large] = ordered(a, bit & !b.mask, self.a_negative);
        let [b_small, b_large] = ordered(b, bit & b.mask, self.b_negative);
        [(a_large, without_zero(b_small)), (a_small, b_large)]
    }
}
