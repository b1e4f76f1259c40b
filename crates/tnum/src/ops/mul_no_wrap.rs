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
        paired!(long_running self, rhs, |a, b| mul_assuming(a, b, no_wrap).into_option())
    }
}

pub(crate) fn mul_assuming<W: BitVector>(a: Tnum<W>, b: Tnum<W>, no_wrap: NoWrap) -> Partial<W> {
    let (zero, one) = (a.value.zero(), a.value.one());
    // Once these are all found, no other signs can add anything.
    let aligned = !a.greatest().wrapping_mul(b.greatest()).below_lowest_one();
    let at_most = Partial::from(Tnum::any_of(aligned));
    // A factor of 0 or 1 never wraps, but for the 1 of one bit, which is -1.
    let has_one = W::Bool::from_bool(a.width() > 1 || no_wrap == NoWrap::Unsigned);
    let trivial = (a.only_if(has_one & b.holds(one)))
        .join(b.only_if(has_one & a.holds(one)))
        .join(Tnum::constant(zero).only_if(a.value.is_zero() | b.value.is_zero()));
    let by_signs = |found: Partial<W>, a: OneSign<W>, b: OneSign<W>| {
        let (limit, is_possible) = match no_wrap {
            NoWrap::Unsigned => (zero.ones(), W::Bool::from_bool(true)),
            NoWrap::Signed => {
                let limit = (!zero.sign_bit()).wrapping_add(one.only_if(a.negative ^ b.negative));
                (limit, W::Bool::from_bool(true))
            }
            // Read as unsigned, a negative number wraps with any factor above 1.
            NoWrap::Both => (!zero.sign_bit(), !(a.negative | b.negative)),
        };
        let is_open = is_possible & !at_most.is_within(found);
        W::branch(is_open, || found.join(up_to(a, b, limit)), || found)
    };
    fold_signs((a, b), no_wrap != NoWrap::Unsigned, trivial, by_signs)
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
