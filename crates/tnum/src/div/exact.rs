//! Division known to leave no remainder, where `quotient * b = a` also gives the low bits.

use super::Division;
use crate::Tnum;
use crate::mul::{inverse, low_product};
use crate::ops::count::up_to_lowest_one;
use crate::partial::Partial;
use crate::word::BitVector;

impl Division {
    pub(crate) fn exact<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> Partial<W> {
        let (a, b) = a.paired(b);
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
            self.exact_limit(a, b, low_bits)
                .and_then(|limit| self.checked(a, b).meet(limit))
        });
        quotient.only_if(!places.is_zero())
    }

    fn exact_limit<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>, low_bits: Tnum<W>) -> Partial<W> {
        let checked = true;
        Self { checked, ..self }.by_nonzero(
            a,
            b,
            Partial::empty(a.value),
            |quadrant, a, b, found| found.join(quadrant.exact_limit(a, b).meet(low_bits)),
        )
    }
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
