//! Operators that treat each bit alone, or only move bits.

use core::ops::{BitAnd, BitOr, BitXor, Not};

use crate::Tnum;
use crate::word::BitVector;

impl<W: BitVector> BitAnd for Tnum<W> {
    type Output = Self;

    #[doc(alias = "tnum_and")]
    #[inline]
    fn bitand(self, rhs: Self) -> Self {
        let (a, b) = self.paired(rhs);
        let value = a.value & b.value;
        let mask = (a.greatest() & b.greatest()) ^ value;
        Self { value, mask }
    }
}

impl<W: BitVector> BitOr for Tnum<W> {
    type Output = Self;

    #[doc(alias = "tnum_or")]
    #[inline]
    fn bitor(self, rhs: Self) -> Self {
        let (a, b) = self.paired(rhs);
        let value = a.value | b.value;
        let mask = (a.mask | b.mask) & !value;
        Self { value, mask }
    }
}

impl<W: BitVector> BitXor for Tnum<W> {
    type Output = Self;

    #[doc(alias = "tnum_xor")]
    #[inline]
    fn bitxor(self, rhs: Self) -> Self {
        let (a, b) = self.paired(rhs);
        Self::masked(a.value ^ b.value, a.mask | b.mask)
    }
}

impl<W: BitVector> Not for Tnum<W> {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        let value = self.zeros();
        Self { value, ..self }
    }
}

impl<W: BitVector> Tnum<W> {
    /// The bytes in the opposite order. Bits above the last whole byte stay in place.
    #[doc(alias("bswap", "byteSwap", "tnum_bswap64"))]
    #[must_use]
    #[inline]
    pub fn swap_bytes(self) -> Self {
        self.map(W::bytes_swapped)
    }

    /// The bits in the opposite order.
    #[doc(alias("bitrev", "reverseBits"))]
    #[must_use]
    #[inline]
    pub fn reverse_bits(self) -> Self {
        self.map(W::reversed)
    }

    #[inline(always)]
    pub(crate) fn complemented_if(self, condition: W::Bool) -> Self {
        let value = W::select(condition, self.zeros(), self.value);
        Self { value, ..self }
    }

    /// Turns the signed order into the unsigned one, and back.
    #[inline]
    pub(crate) fn sign_flipped(self) -> Self {
        Self::masked(self.value ^ self.value.sign_bit(), self.mask)
    }
}
