//! Multiplication without carries.
//!
//! A bit of the product is an exclusive or of terms `a[i] & b[j]`, and no operand bit is in two of
//! them. So it is unknown exactly where one of its terms is.

use super::paired::paired;
use crate::Tnum;
use crate::word::BitVector;

impl<W: BitVector> Tnum<W> {
    /// The low half of the carry-less product, in which partial products are combined by `^`.
    ///
    /// ```
    /// let a: tnum::Tnum<u8> = "0b1x".parse().unwrap();
    /// assert_eq!(a.carryless_mul(0b11.into()).to_string(), "0b000001xx");
    /// ```
    #[doc(alias = "clmul")]
    #[must_use]
    pub fn carryless_mul(self, rhs: Self) -> Self {
        paired!(self, rhs, |a, b| carryless_product(a, b))
    }
}

#[inline]
fn carryless_product<W: BitVector>(a: Tnum<W>, b: Tnum<W>) -> Tnum<W> {
    let zero = a.value.zero();
    let (_, known, unknown) = zero.repeat_while(
        (b.greatest(), zero, zero),
        |(places, ..)| !places.is_zero(),
        |(places, known, unknown)| {
            let place = places.lowest_one();
            let varying = a.mask | a.value.only_if(b.mask.intersects(place));
            let count = crate::concrete::wrap_count(place.lowest_index());
            (
                places ^ place,
                known ^ a.value.shift_left_by(count),
                unknown | varying.shift_left_by(count),
            )
        },
    );
    Tnum::masked(known, unknown)
}
