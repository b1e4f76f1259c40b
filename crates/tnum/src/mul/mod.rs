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
        let (p, q) = self.paired(rhs);
        if const { !W::OFTEN_FITS_U64 } {
            tuned_mul::<W, false>(p, q)
        } else if p.width() <= u64::BITS {
            // The low bits of a product do not depend on the width.
            let product = tuned_mul::<u64, false>(p.map(W::low_u64), q.map(W::low_u64));
            product.map(|word| p.value.literal(word.into()))
        } else {
            out_of_line(p, q, tuned_mul::<W, false>)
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
