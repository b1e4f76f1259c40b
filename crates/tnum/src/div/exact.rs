//! Division known to leave no remainder, where `quotient * b = a` also gives the low bits.

use super::division::{Division, without_zero};
use super::quotient;
use crate::Tnum;
use crate::mul::{inverse, low_product};
use crate::ops::count::up_to_lowest_one;
use crate::ops::signs::{OneSign, fold_signs};
use crate::partial::Partial;
use crate::word::BitVector;

impl<const SIGNED: bool> Division<SIGNED, false> {
    #[inline(always)]
    pub(crate) fn exact<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> Partial<W> {
        W::branch(
            self.has_closed_form(a, b),
            || self.closed_form(a, b).into(),
            || self.exact_by_bounds(a, b),
        )
    }

    #[inline(never)]
    fn exact_by_bounds<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> Partial<W> {
        // The divisor has no more trailing zeros than the dividend, and no fewer than it shows.
        let places = b.lowest_one_places() & up_to_lowest_one(a.value);
        let (fewest, most) = (places.lowest_one(), places.highest_one());
        let a = a.with_bits(fewest.below_lowest_one(), false);
        let b = b.with_bits(most.only_if(most.equals(fewest)), true).tnum();
        let quotient = a.and_then(|a| {
            let multiples = || {
                let power = a.greatest().lowest_one().quotient(most).greater(most.one());
                Tnum::any_of(!power.below_lowest_one())
            };
            let low_bits = W::branch(most.equals(fewest), || low_quotient(a, b, most), multiples);
            fold_signs((a, b), SIGNED, Partial::empty(most), |found, a, b| {
                let limit = exact_limit(a, b.with(without_zero(b.tnum))).meet(low_bits);
                let limit = limit.only_if(!b.tnum.greatest().is_zero());
                let quotients = || found.join(self.checked(a.tnum, b.tnum).meet(limit));
                W::branch(limit.is_within(found), || found, quotients)
            })
        });
        quotient.only_if(!places.is_zero())
    }
}

/// Holds the quotients that leave no remainder, whose least is rounded up and not down.
fn exact_limit<W: BitVector>(a: OneSign<W>, b: OneSign<W>) -> Partial<W> {
    let (dividend, divisor) = (a.magnitudes(), b.nonzero_magnitudes());
    let mut range = quotient::magnitudes(dividend, divisor);
    let falls_short = !range.low.wrapping_mul(divisor.high).equals(dividend.low);
    range.low = range.low.wrapping_add(range.low.one_if(falls_short));
    quotient::limit(a, b, range, true)
}

/// The low bits of `a / b`, where `power` is the lowest set bit of every `b`.
fn low_quotient<W: BitVector>(a: Tnum<W>, b: Tnum<W>, power: W) -> Tnum<W> {
    let lost = !power.ones().quotient(power);
    let reduced =
        |tnum: Tnum<W>| Tnum::masked(tnum.value.quotient(power), tnum.mask.quotient(power) | lost);
    let odd = reduced(b);
    let odd_inverse = Tnum::masked(inverse(odd.value), !odd.mask.below_lowest_one());
    low_product(reduced(a), odd_inverse)
}
