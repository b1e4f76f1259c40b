//! What the extreme members of two operands show about all their remainders.
//!
//! Each operand has one sign, and the divisor has a member other than 0.

use super::division::{Bounds, Estimate};
use super::quotient::is_left_out;
use crate::Tnum;
use crate::ops::signs::OneSign;
use crate::word::BitVector;

/// The remainder is `a - quotient * b`, which says most where all members have one quotient. With
/// `checked`, `MIN % -1` is left out.
#[inline(always)]
pub(super) fn estimate<W: BitVector>(a: OneSign<W>, b: OneSign<W>, checked: bool) -> Estimate<W> {
    let (dividend, divisor) = (a.magnitudes(), b.nonzero_magnitudes());
    let quotient = dividend.low.quotient(divisor.high);
    let times_quotient = |word: W| word.wrapping_mul(quotient);
    let low = dividend.low.wrapping_sub(times_quotient(divisor.high));
    let high = dividend.high.wrapping_sub(times_quotient(divisor.low));
    let is_only_quotient = high.less_than(divisor.low);

    let scaled = b.tnum.map(times_quotient);
    let between_ends = (scaled.value ^ times_quotient(b.tnum.greatest())).fill_down();
    let is_shift = quotient.without_lowest_one().is_zero();
    let of_only_quotient = W::select(
        is_shift,
        scaled.mask,
        between_ends & !scaled.mask.below_lowest_one(),
    );
    let of_any_quotient = !b.tnum.greatest().below_lowest_one();
    let multiple = Tnum::masked(
        scaled.value,
        W::select(is_only_quotient, of_only_quotient, of_any_quotient),
    );
    // `a + multiple` is `!(!a - multiple)`.
    let adds = a.negative ^ b.negative;
    let known = (a.tnum.complemented_if(adds) - multiple).complemented_if(adds);

    let below_divisor = dividend.high.lesser(divisor.high.wrapping_sub(low.one()));
    let least = low.only_if(is_only_quotient);
    let greatest = W::select(is_only_quotient, high, below_divisor);
    // The complement of a negative number is its magnitude less one, so 0 stands apart from them.
    let offset = low.one_if(a.negative);
    let nearest = least.wrapping_sub(offset.only_if(!least.is_zero()));
    let in_range = (nearest ^ greatest.wrapping_sub(offset)).fill_down();
    let has_zero_apart = a.negative & (least | known.value).is_zero();
    let has_others = !greatest.is_zero() & (!(known.mask | in_range)).is_zero();
    let with_zero_apart = known.mask.only_if(has_others);
    Estimate {
        result: low.negated_if(a.negative),
        varying: low.zero(),
        open: W::select(has_zero_apart, with_zero_apart, known.mask & in_range),
        // If the least quotient overflows, all do.
        exists: !is_left_out(a, b, quotient, checked),
    }
}

/// Bounds a remainder with no division, by taking apart the dividends that are less than the
/// divisor. It is exact where no quotient exceeds 1, but for a remainder of 0 from below 0.
#[inline(always)]
pub(super) fn bounds<W: BitVector>(a: OneSign<W>, b: OneSign<W>) -> Bounds<W> {
    let (dividend, divisor) = (a.magnitudes(), b.magnitudes());
    let (one, least_divisor) = (dividend.high.one(), b.nonzero_magnitudes().low);
    let below_divisor = divisor.high.wrapping_sub(one);
    let unchanged = a.up_to(below_divisor);

    // With a negative dividend complemented, each subtraction of `|b|` is an unsigned one, and
    // leaves the complement of a remainder below 0.
    let upright = a.tnum.complemented_if(a.negative);
    let offset = one.only_if(a.negative);
    let is_reduced = !dividend.high.less_than(least_divisor);
    let reduced = |varying: W, high: W| {
        let known = Tnum::masked(
            upright.greatest().wrapping_sub(divisor.low),
            upright.mask | varying,
        );
        let nonzero = (known.at_most(high.wrapping_sub(offset)))
            .only_if(is_reduced & !high.less_than(offset))
            .complemented_if(a.negative);
        let has_zero_apart = a.negative & is_reduced & known.zeros().is_zero();
        let zero = Tnum::constant(one.zero()).only_if(has_zero_apart);
        (unchanged.join(nonzero), zero)
    };
    let reduced_once = dividend.high.wrapping_sub(least_divisor);
    let (reached, limit) = W::branch(
        dividend.high.shift_right(1).less_than(divisor.low),
        || {
            let least = upright.least().wrapping_sub(divisor.high);
            let greatest = upright.greatest().wrapping_sub(divisor.low);
            let (exact, zero) = reduced((least ^ greatest) | b.tnum.mask, reduced_once);
            (exact, exact.join(zero))
        },
        || {
            // What remains of a subtraction is less than the divisor, and than half the dividend.
            let below_half = dividend.high.wrapping_sub(one).shift_right(1);
            let high = reduced_once.lesser(below_divisor).lesser(below_half);
            let (limit, zero) = reduced(!b.tnum.greatest().below_lowest_one(), high);
            (unchanged, limit.join(zero))
        },
    );
    Bounds { reached, limit }
}
