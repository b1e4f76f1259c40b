//! Products that are assumed not to wrap.
//!
//! An operand can be no larger than the limit over the least other operand. The result is the
//! optimal wrapping product of what remains, within the range that the magnitudes give.

use super::no_wrap::NoWrap;
use super::paired::paired;
use super::signs::{Magnitudes, OneSign, fold_signs};
use crate::partial::Partial;
use crate::word::{AnyWord, BitVector, Condition};
use crate::{Tnum, concrete};

impl<W: AnyWord> Tnum<W> {
    /// The products that do not wrap; `None` where all do.
    ///
    /// It is optimal where no product wraps. Otherwise it is sound, and never less precise than
    /// `*`.
    ///
    /// ```
    /// use tnum::{NoWrap, Tnum};
    /// let size = Tnum::<u8>::unknown().mul_assuming(Tnum::constant(10), NoWrap::Both);
    /// assert_eq!(size.unwrap().to_string(), "0b0xxxxxx0");
    /// ```
    #[doc(alias("checked_mul", "mul_nuw", "mul_nsw"))]
    #[inline]
    pub fn mul_assuming(self, rhs: Self, no_wrap: NoWrap) -> Option<Self> {
        paired!(prefer_u64 self, rhs, |a, b| mul_assuming(a, b, no_wrap).into_option())
    }
}

#[inline(always)]
pub(crate) fn mul_assuming<W: BitVector>(a: Tnum<W>, b: Tnum<W>, no_wrap: NoWrap) -> Partial<W> {
    let greatest = a.greatest().wrapping_mul(b.greatest());
    let is_signed = W::Bool::from_bool(no_wrap != NoWrap::Unsigned);
    let has_sign = (a.greatest() | b.greatest() | greatest).has_sign();
    let all_fit = concrete::umul_fits(a.greatest(), b.greatest()) & !(is_signed & has_sign);
    W::branch(
        all_fit,
        || (a * b).into(),
        || where_some_wrap(a, b, no_wrap),
    )
}

#[inline(never)]
fn where_some_wrap<W: BitVector>(a: Tnum<W>, b: Tnum<W>, no_wrap: NoWrap) -> Partial<W> {
    let (zero, one) = (a.value.zero(), a.value.one());
    // A factor of 0 or 1 never wraps, but for the 1 of one bit, which is -1.
    let has_one = W::Bool::from_bool(a.width() > 1 || no_wrap == NoWrap::Unsigned);
    let trivial = (a.only_if(has_one & b.holds(one)))
        .join(b.only_if(has_one & a.holds(one)))
        .join(Tnum::constant(zero).only_if(a.value.is_zero() | b.value.is_zero()));

    // Read as unsigned, a negative number wraps with any factor above 1.
    let is_both = W::Bool::from_bool(no_wrap == NoWrap::Both);
    let aligned = !a.greatest().wrapping_mul(b.greatest()).below_lowest_one();
    let all_others = Partial::from(Tnum::any_of(aligned & !zero.sign_bit().only_if(is_both)));
    // The multiples of a small number are many, and close together, so every bit varies that can.
    let is_small = b.greatest().shift_right((a.width() - 1) / 2).is_zero();
    let found = trivial.join(all_others.only_if((!a.mask).is_zero() & is_small));

    let by_signs = |found: Partial<W>, a: OneSign<W>, b: OneSign<W>| {
        let limit = match no_wrap {
            NoWrap::Unsigned => zero.ones(),
            _ => (!zero.sign_bit()).wrapping_add(one.only_if(a.negative ^ b.negative)),
        };
        let is_open = !(is_both & (a.negative | b.negative)) & !all_others.is_within(found);
        W::branch(is_open, || found.join(up_to(a, b, limit)), || found)
    };
    let by_all_signs = || fold_signs((a, b), no_wrap != NoWrap::Unsigned, found, by_signs);
    W::branch(all_others.is_within(found), || found, by_all_signs)
}

/// The products whose magnitude is from 1 to `limit`.
#[inline]
fn up_to<W: BitVector>(a: OneSign<W>, b: OneSign<W>, limit: W) -> Partial<W> {
    let (a_low, b_low) = (a.nonzero_magnitudes().low, b.nonzero_magnitudes().low);
    let (a_limit, b_limit) = (limit.quotient(b_low), limit.quotient(a_low));
    let exists = !a_low.is_zero() & !a_limit.less_than(a_low);
    let (a, b) = (
        a.with(a.up_to(a_limit).tnum()),
        b.with(b.up_to(b_limit).tnum()),
    );
    let a_high = a.magnitudes().high.lesser(a_limit);
    let b_high = b.magnitudes().high.lesser(b_limit);
    let high = a_high.wrapping_mul(b_high).lesser(limit);
    let range = Magnitudes {
        low: a_low.wrapping_mul(b_low),
        high: W::select(concrete::umul_fits(a_high, b_high), high, limit),
    };
    (range.restrict(a.tnum * b.tnum, a.negative ^ b.negative)).only_if(exists)
}
