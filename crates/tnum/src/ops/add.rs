//! Addition and subtraction.
//!
//! A carry only grows with the operands' bits, so the least and the greatest sum between them
//! show every carry that can vary. A bit of the result is known where both operands' bits are
//! known and those two sums agree.

use core::ops::{Add, Neg, Sub};

use crate::word::BitVector;
use crate::{Tnum, Trit, Word};

impl<W: BitVector> Add for Tnum<W> {
    type Output = Self;

    #[doc(alias = "tnum_add")]
    #[inline]
    fn add(self, rhs: Self) -> Self {
        let (a, b) = self.paired(rhs);
        let least = a.value.wrapping_add(b.value);
        let greatest = least.wrapping_add(a.mask.wrapping_add(b.mask));
        Self::masked(least, (least ^ greatest) | a.mask | b.mask)
    }
}

impl<W: BitVector> Sub for Tnum<W> {
    type Output = Self;

    #[doc(alias = "tnum_sub")]
    #[inline]
    fn sub(self, rhs: Self) -> Self {
        let (a, b) = self.paired(rhs);
        let difference = a.value.wrapping_sub(b.value);
        let greatest = difference.wrapping_add(a.mask);
        let least = difference.wrapping_sub(b.mask);
        Self::masked(difference, (greatest ^ least) | a.mask | b.mask)
    }
}

impl<W: BitVector> Neg for Tnum<W> {
    type Output = Self;

    #[doc(alias = "tnum_neg")]
    #[inline]
    fn neg(self) -> Self {
        Self::constant(self.value.zero()) - self
    }
}

/// `a + b` plus the lowest bit of `carry`.
#[inline]
pub(crate) fn add_carry<W: BitVector>(a: Tnum<W>, b: Tnum<W>, carry: Tnum<W>) -> Tnum<W> {
    let sum = |a: W, b: W, carry: W| a.wrapping_add(b).wrapping_add(carry & carry.one());
    let least = sum(a.least(), b.least(), carry.least());
    let greatest = sum(a.greatest(), b.greatest(), carry.greatest());
    Tnum::masked(least, (least ^ greatest) | a.mask | b.mask)
}

/// `a - b` minus the lowest bit of `borrow`.
#[inline]
pub(crate) fn sub_borrow<W: BitVector>(a: Tnum<W>, b: Tnum<W>, borrow: Tnum<W>) -> Tnum<W> {
    add_carry(a, !b, !borrow)
}

impl<W: Word> Tnum<W> {
    /// `self + rhs + carry`, and the carry out.
    ///
    /// ```
    /// use tnum::{Tnum, Trit};
    /// let (sum, carry) = Tnum::constant(0xfeu8).carrying_add(Tnum::constant(2), Trit::Unknown);
    /// assert_eq!((sum.to_string().as_str(), carry), ("0b0000000x", Trit::One));
    /// ```
    #[doc(alias = "computeForAddCarry")]
    #[inline]
    pub fn carrying_add(self, rhs: Self, carry: Trit) -> (Self, Trit) {
        let (a, b) = self.paired(rhs);
        let carry = carry.to_tnum(a.value);
        let carries = |a: W, b: W, carry: W| {
            let sum = a.wrapping_add(b).wrapping_add(carry);
            ((a & b) | ((a | b) & !sum)).shift_right(a.bit_width() - 1)
        };
        let least = carries(a.least(), b.least(), carry.least());
        let greatest = carries(a.greatest(), b.greatest(), carry.greatest());
        (
            add_carry(a, b, carry),
            Self::masked(least, least ^ greatest).trit(0),
        )
    }

    /// `self - rhs - borrow`, and the borrow out.
    #[doc(alias = "computeForSubBorrow")]
    #[inline]
    pub fn borrowing_sub(self, rhs: Self, borrow: Trit) -> (Self, Trit) {
        let (a, b) = self.paired(rhs);
        let (difference, carry) = a.carrying_add(!b, !borrow);
        (difference, !carry)
    }
}
