//! Multiplication.

mod closed_forms;
mod high;
pub(crate) mod linear;
pub mod loops;
pub(crate) mod plain;
mod square;
mod tuned;

use core::ops::Mul;

use crate::Tnum;
use crate::ops::paired::out_of_line;
use crate::word::BitVector;
use tuned::tuned_mul;

/// The wrapping product, optimal on every input and at every width, in O(n) word operations.
impl<W: BitVector> Mul for Tnum<W> {
    type Output = Self;

    #[doc(alias = "tnum_mul")]
    #[inline]
    fn mul(self, rhs: Self) -> Self {
        if const { !W::OFTEN_FITS_U64 } {
            let (p, q) = self.paired(rhs);
            tuned_mul::<W, false>(p, q)
        } else if let Some(spare) = u64::BITS.checked_sub(self.width().max(rhs.width())) {
            // The low bits of a product do not depend on the width.
            let product = tuned_mul::<u64, false>(self.map(W::low_u64), rhs.map(W::low_u64));
            let like = self.value.widened_to(rhs.value);
            product.map(|word| like.fitting_literal(word & u64::MAX.wrapping_shr(spare)))
        } else {
            out_of_line(self, rhs, tuned_mul::<W, false>)
        }
    }
}

/// A product that knows only the bits below the reach of every unknown bit.
#[inline]
pub(crate) fn low_product<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    let reach = p.mask.wrapping_mul(q.greatest()) | q.mask.wrapping_mul(p.greatest());
    Tnum::masked(p.value.wrapping_mul(q.value), !reach.below_lowest_one())
}

/// The number whose product with `odd` is 1.
pub(crate) fn inverse<W: BitVector>(odd: W) -> W {
    // An odd number is its own inverse in three bits, and each Newton step doubles that.
    (1..odd.bit_width().next_power_of_two().ilog2()).fold(odd, |guess, _| {
        guess.wrapping_mul(odd.literal(2).wrapping_sub(odd.wrapping_mul(guess)))
    })
}
