//! What the extreme members of two operands show about all their quotients.
//!
//! Each operand has one sign, and the divisor has a member other than 0. With `checked`,
//! `MIN / -1` is left out.

use super::constant::by_power_of_two;
use super::division::Estimate;
use crate::Tnum;
use crate::ops::signs::{Magnitudes, OneSign};
use crate::partial::Partial;
use crate::word::{BitVector, Condition};

#[inline(always)]
pub(super) fn magnitudes<W: BitVector>(
    dividend: Magnitudes<W>,
    divisor: Magnitudes<W>,
) -> Magnitudes<W> {
    Magnitudes {
        low: dividend.low.quotient(divisor.high),
        high: dividend.high.quotient(divisor.low),
    }
}

#[inline(always)]
pub(super) fn estimate<W: BitVector>(a: OneSign<W>, b: OneSign<W>, checked: bool) -> Estimate<W> {
    let Magnitudes { low, high } = magnitudes(a.magnitudes(), b.nonzero_magnitudes());
    let overflows = is_left_out(a, b, high, checked);
    let high = high.wrapping_sub(high.one_if(overflows));
    let [result, farthest] = [low, high].map(|end| end.negated_if(a.negative ^ b.negative));
    let across = result ^ farthest;
    let shifted = || by_power_of_two(a, b).mask;
    Estimate {
        result,
        varying: across.only_if(!overflows),
        open: across.fill_down() & W::branch(is_shift(b), shifted, || across.ones()),
        exists: !is_left_out(a, b, low, checked),
    }
}

#[inline(always)]
fn is_shift<W: BitVector>(b: OneSign<W>) -> W::Bool {
    let divisor = b.tnum.value.negated_if(b.negative);
    (b.tnum.mask | divisor.without_lowest_one()).is_zero()
}

/// Whether a quotient of this magnitude overflows, and does not count.
#[inline(always)]
pub(super) fn is_left_out<W: BitVector>(
    a: OneSign<W>,
    b: OneSign<W>,
    quotient: W,
    checked: bool,
) -> W::Bool {
    W::Bool::from_bool(checked) & a.negative & b.negative & quotient.has_sign()
}

/// Holds the quotients of these magnitudes.
#[inline(always)]
pub(super) fn limit<W: BitVector>(
    a: OneSign<W>,
    b: OneSign<W>,
    Magnitudes { low, high }: Magnitudes<W>,
    checked: bool,
) -> Partial<W> {
    let high = high.wrapping_sub(high.one_if(is_left_out(a, b, high, checked)));
    let known = W::branch(
        is_shift(b),
        || by_power_of_two(a, b),
        || Tnum::any_of(low.ones()),
    );
    (Magnitudes { low, high }.restrict(known, a.negative ^ b.negative))
        .only_if(!high.less_than(low))
}

/// Takes the least divisor apart from the others. Its quotients can lie far above theirs, which
/// leaves known bits between them: `16 / 0bxx1` is 16, or 5 at most.
pub(super) fn limit_by_least_divisor<W: BitVector>(
    a: OneSign<W>,
    b: OneSign<W>,
    checked: bool,
) -> Partial<W> {
    let Magnitudes { low, high } = b.nonzero_magnitudes();
    let offset = low.one_if(b.negative);
    let upright = b.tnum.complemented_if(b.negative);
    let next = upright
        .member_after(low.wrapping_sub(offset))
        .wrapping_add(offset);
    let least = b.with(Tnum::constant(low.negated_if(b.negative)));
    let parts = [(least, low, low), (b, next, high)];
    parts
        .into_iter()
        .fold(Partial::empty(low), |joined, (b, low, high)| {
            let quotient = magnitudes(a.magnitudes(), Magnitudes { low, high });
            joined.join(limit(a, b, quotient, checked))
        })
}
