//! The stages of a division, from the cheapest to the dearest. Each ends it where it can.

use super::division::{Bounds, Division, without_zero};
use super::{quotient, remainder};
use crate::ops::signs::fold_signs;
use crate::partial::Partial;
use crate::word::{BitVector, Condition};
use crate::{Tnum, concrete};

/// Choices of the unknown bits of the dividend and of the divisor, whose results are tried
/// first. Any would be correct. They are irregular, since a pattern's quotients have patterns.
const SAMPLES: [(u128, u128); 5] = [
    (u128::MAX, 0x243f_6a88_85a3_08d3_1319_8a2e_0370_7344),
    (0x2409_3822_299f_31d0_082e_fa98_ec4e_6c89, 0),
    (0x4528_21e6_38d0_1377_be54_66cf_34e9_0c6c, 0),
    (
        0xc0ac_29b7_c97c_50dd_3f84_d5b5_b547_0917,
        0x9216_d5d9_8979_fb1b_d131_0ba6_98df_b5ac,
    ),
    (
        0x2ffd_72db_d01a_dfb7_b8e1_afed_6a26_7e96,
        0xba7c_9045_f12c_7f99_24a1_9947_b391_6cf7,
    ),
];

impl<const SIGNED: bool, const REMAINDER: bool> Division<SIGNED, REMAINDER> {
    /// With BPF's answers for a divisor of 0 and for `MIN / -1`.
    #[inline(always)]
    pub(crate) fn total<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> Tnum<W> {
        let by_zero = if REMAINDER {
            a
        } else {
            Tnum::constant(a.value.zero())
        };
        (Self { checked: false }.by_nonzero(a, b, by_zero.only_if(b.value.is_zero()))).tnum()
    }

    /// Without the inputs that C leaves undefined.
    #[inline(always)]
    pub(crate) fn checked<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> Partial<W> {
        self.by_nonzero(a, b, Partial::empty(a.value))
    }

    /// Adds the results for the divisors other than 0 to `found`.
    #[inline(always)]
    fn by_nonzero<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>, found: Partial<W>) -> Partial<W> {
        W::branch(
            self.has_closed_form(a, b),
            || found.join(self.closed_form(a, b)),
            || self.by_bounds(a, b, found),
        )
    }

    /// Whether all that is known of the dividend is some leading zeros, as for nearly all operands
    /// in real programs, and the divisor is no exception. Then the results, and the quotients that
    /// leave no remainder, are all numbers from 0 to the greatest, or include both 0 and -1.
    #[inline(always)]
    pub(super) fn has_closed_form<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> W::Bool {
        let is_range = a.is_range_from_zero();
        if !SIGNED {
            return is_range & !b.greatest().is_zero();
        }
        let reaches_minus_one = if REMAINDER {
            let beyond_one = |member: W| member.one().less_than(concrete::abs(member));
            beyond_one(b.signed_least()) | beyond_one(b.signed_greatest())
        } else {
            b.greatest().intersects(!b.value.sign_bit())
        };
        let is_unsigned = !b.greatest().has_sign() & !b.greatest().is_zero();
        let has_signs = a.mask.has_sign();
        is_range & ((has_signs & reaches_minus_one) | (!has_signs & is_unsigned))
    }

    #[inline(always)]
    pub(super) fn closed_form<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> Tnum<W> {
        let greatest = if REMAINDER {
            a.mask
                .lesser(b.greatest().wrapping_sub(a.mask.one()))
                .fill_down()
        } else {
            // Dividing all ones by `d` leaves as many bits as shifting by the logarithm of `d`.
            let least = W::select(b.value.is_zero(), b.mask.lowest_one(), b.value);
            let count = concrete::width(least)
                .wrapping_sub(concrete::clz(least | least.one()))
                .wrapping_sub(least.one());
            a.mask.shift_right_by(count)
        };
        let has_signs = W::Bool::from_bool(SIGNED) & a.mask.has_sign();
        Tnum::any_of(W::select(has_signs, a.mask, greatest))
    }

    #[inline(never)]
    fn by_bounds<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>, found: Partial<W>) -> Partial<W> {
        let (reached, limit) =
            fold_signs((a, b), SIGNED, (found, found), |(reached, limit), a, b| {
                let has_divisor = !b.tnum.greatest().is_zero();
                let b = b.with(without_zero(b.tnum));
                let bounds = if REMAINDER {
                    remainder::bounds(a, b)
                } else {
                    quotient::estimate(a, b, self.checked).bounds()
                };
                (
                    reached.join(bounds.reached.only_if(has_divisor)),
                    limit.join(bounds.limit.only_if(has_divisor)),
                )
            });
        let by_search = || {
            let reached = self.add_samples(a, b, reached);
            self.search(a, b, Bounds { reached, limit })
        };
        W::branch(limit.is_within(reached), || reached, by_search)
    }

    /// Adds the results for a few members, without a branch.
    #[inline(always)]
    fn add_samples<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>, found: Partial<W>) -> Partial<W> {
        let member = |tnum: Tnum<W>, fill| tnum.value | (tnum.mask & tnum.mask.repeating(fill));
        // A remainder has too many bits for samples to settle, but two show both of its signs.
        let count = match (SIGNED, REMAINDER) {
            (_, false) => SAMPLES.len(),
            (true, true) => 2,
            (false, true) => 0,
        };
        SAMPLES[..count]
            .iter()
            .fold(found, |found, &(a_fill, b_fill)| {
                let (a, b) = (member(a, a_fill), member(b, b_fill));
                let result = match (SIGNED, REMAINDER) {
                    (false, false) => a.quotient(b),
                    (false, true) => a.remainder(b),
                    (true, false) => concrete::sdiv(a, b),
                    (true, true) => concrete::srem(a, b),
                };
                found.join(Tnum::constant(result).only_if(self.is_defined(a, b)))
            })
    }
}
