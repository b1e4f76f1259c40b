//! Sums and differences that do not wrap: by assumption, or by saturating.
//!
//! Those that do not wrap lie between the clamped least and greatest result. That range and the
//! wrapping operator together know all there is to know.

use super::paired::paired;
use crate::partial::Partial;
use crate::word::BitVector;
use crate::{AnyWord, Tnum, concrete};

/// The overflow that an operator may assume not to happen: LLVM's `nuw` and `nsw` flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NoWrap {
    /// The result fits, with operands and result read as unsigned.
    Unsigned,
    /// The result fits, with operands and result read as signed.
    Signed,
    /// The result fits in both readings.
    Both,
}

#[inline(always)]
pub(crate) fn add_assuming<W: BitVector>(a: Tnum<W>, b: Tnum<W>, no_wrap: NoWrap) -> Partial<W> {
    match no_wrap {
        NoWrap::Unsigned => add_nuw(a, b),
        NoWrap::Signed => SignedResults::of_sum(a, b).fitting,
        // Operands of unlike signs can only wrap as unsigned, and two negative ones always do.
        NoWrap::Both => a.join_over_signs(|a, negative| {
            b.join_over_signs(|b, also_negative| match (negative, also_negative) {
                (false, false) => add_nuw(a.sign_flipped(), b).and_then(Tnum::sign_flipped),
                _ => add_nuw(a, b),
            })
        }),
    }
}

#[inline(always)]
pub(crate) fn sub_assuming<W: BitVector>(a: Tnum<W>, b: Tnum<W>, no_wrap: NoWrap) -> Partial<W> {
    match no_wrap {
        NoWrap::Unsigned => sub_nuw(a, b),
        NoWrap::Signed => SignedResults::of_difference(a, b).fitting,
        // `a - b` is `!(!a + b)`, and the one wraps exactly where the other does.
        NoWrap::Both => add_assuming(!a, b, no_wrap).and_then(|sum| !sum),
    }
}

#[inline]
fn add_nuw<W: BitVector>(a: Tnum<W>, b: Tnum<W>) -> Partial<W> {
    let (sum, least) = (a + b, a.least().wrapping_add(b.least()));
    Tnum::masked(least, sum.mask & (!least).fill_down())
        .only_if(concrete::uadd_fits(a.least(), b.least()))
}

#[inline]
fn sub_nuw<W: BitVector>(a: Tnum<W>, b: Tnum<W>) -> Partial<W> {
    let (difference, greatest) = (a - b, a.greatest().wrapping_sub(b.least()));
    Tnum::masked(greatest, difference.mask & greatest.fill_down())
        .only_if(!a.greatest().less_than(b.least()))
}

/// The results of a signed sum or difference.
struct SignedResults<W> {
    /// Those that do not overflow.
    fitting: Partial<W>,
    /// The least and the greatest result, clamped.
    extremes: (W, W),
}

impl<W: BitVector> SignedResults<W> {
    #[inline(always)]
    fn of_sum(a: Tnum<W>, b: Tnum<W>) -> Self {
        let (a_least, b_least) = (a.signed_least(), b.signed_least());
        let (a_greatest, b_greatest) = (a.signed_greatest(), b.signed_greatest());
        let least = concrete::sadd_sat(a_least, b_least);
        let greatest = concrete::sadd_sat(a_greatest, b_greatest);
        Self {
            // Where all sums overflow, they wrap to the other sign, so this is empty.
            fitting: (a + b).intersection(Tnum::between(least, greatest)),
            extremes: (least, greatest),
        }
    }

    #[inline(always)]
    fn of_difference(a: Tnum<W>, b: Tnum<W>) -> Self {
        let Self { fitting, extremes } = Self::of_sum(!a, b);
        Self {
            fitting: fitting.and_then(|sum| !sum),
            extremes: (!extremes.1, !extremes.0),
        }
    }

    /// If any result is clamped, an extreme one is.
    #[inline(always)]
    fn saturated(self) -> Tnum<W> {
        let (least, greatest) = self.extremes;
        let extremes = Tnum::constant(least).join(Tnum::constant(greatest));
        self.fitting.join(extremes).tnum()
    }
}

impl<W: BitVector> Tnum<W> {
    /// The unsigned sum, clamped to the greatest number.
    #[doc(alias = "uadd_sat")]
    #[must_use]
    #[inline]
    pub fn saturating_add(self, rhs: Self) -> Self {
        paired!(top_aligned self, rhs, |a, b| {
            let greatest = concrete::uadd_sat(a.greatest(), b.greatest());
            add_nuw(a, b).join(Tnum::constant(greatest)).tnum()
        })
    }

    /// The unsigned difference, clamped to 0.
    #[doc(alias = "usub_sat")]
    #[must_use]
    #[inline]
    pub fn saturating_sub(self, rhs: Self) -> Self {
        paired!(top_aligned self, rhs, |a, b| {
            let least = concrete::usub_sat(a.least(), b.greatest());
            sub_nuw(a, b).join(Tnum::constant(least)).tnum()
        })
    }

    /// The signed sum, clamped to the signed range.
    #[doc(alias = "sadd_sat")]
    #[must_use]
    #[inline]
    pub fn signed_saturating_add(self, rhs: Self) -> Self {
        paired!(top_aligned self, rhs, |a, b| SignedResults::of_sum(a, b).saturated())
    }

    /// The signed difference, clamped to the signed range.
    #[doc(alias = "ssub_sat")]
    #[must_use]
    #[inline]
    pub fn signed_saturating_sub(self, rhs: Self) -> Self {
        paired!(top_aligned self, rhs, |a, b| SignedResults::of_difference(a, b)
            .saturated())
    }
}

impl<W: AnyWord> Tnum<W> {
    /// The sums that do not wrap; `None` where all do.
    ///
    /// ```
    /// use tnum::{NoWrap, Tnum};
    /// let high = Tnum::<u8>::unknown().add_assuming(Tnum::constant(0xc0), NoWrap::Unsigned);
    /// assert_eq!(high.unwrap().to_string(), "0b11xxxxxx");
    /// ```
    #[doc(alias("checked_add", "add_nuw", "add_nsw"))]
    #[inline]
    pub fn add_assuming(self, rhs: Self, no_wrap: NoWrap) -> Option<Self> {
        paired!(top_aligned self, rhs, |a, b| add_assuming(a, b, no_wrap).into_option())
    }

    /// The differences that do not wrap; `None` where all do.
    #[doc(alias("checked_sub", "sub_nuw", "sub_nsw"))]
    #[inline]
    pub fn sub_assuming(self, rhs: Self, no_wrap: NoWrap) -> Option<Self> {
        paired!(top_aligned self, rhs, |a, b| sub_assuming(a, b, no_wrap).into_option())
    }
}
