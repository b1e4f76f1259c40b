//! Changing a scalar's width, and relating it to its low bits.

use super::set::Scalar;
use crate::ranges::Parts;
use crate::word::BitVector;
use crate::{DynWord, Primitive, Width, Word};

impl<W: Word> Scalar<W> {
    /// Truncates or zero-extends to another word.
    ///
    /// ```
    /// use tnum::Scalar;
    /// let wide = Scalar::range(0x1_0000_0005u64, 0x1_0000_0009).unwrap();
    /// assert_eq!(Some(wide.cast::<u32>()), Scalar::range(5, 9));
    /// ```
    #[inline]
    pub fn cast<V: Primitive>(self) -> Scalar<V> {
        self.convert(V::default(), false)
    }

    /// Truncates or sign-extends to another word.
    #[inline]
    pub fn signed_cast<V: Primitive>(self) -> Scalar<V> {
        self.convert(V::default(), true)
    }

    /// Truncates or zero-extends to a width chosen at run time.
    pub fn resize(self, width: Width) -> Scalar<DynWord> {
        self.convert(DynWord::wrapping(0, width), false)
    }

    /// Truncates or sign-extends to a width chosen at run time.
    pub fn signed_resize(self, width: Width) -> Scalar<DynWord> {
        self.convert(DynWord::wrapping(0, width), true)
    }

    /// Keeps the lowest `bits` bits, under zeros.
    #[must_use]
    #[inline]
    pub fn zero_extend(self, bits: u32) -> Self {
        self.extend(bits, false)
    }

    /// Keeps the lowest `bits` bits, under copies of the highest of them. No bits give 0.
    #[must_use]
    #[inline]
    pub fn sign_extend(self, bits: u32) -> Self {
        self.extend(bits, true)
    }

    /// Narrows to the members that, cast to the width of `low`, are members of `low`.
    ///
    /// The result is the least scalar that holds them, which may forget much of `low`. A
    /// [`Register`](crate::Register) keeps it all.
    ///
    /// ```
    /// use tnum::{Relation, Scalar};
    /// let r0 = Scalar::range(0u64, 1000).unwrap();
    /// let (w0, _) = r0.cast::<u32>().assume(Relation::Ult, Scalar::constant(10)).unwrap();
    /// assert_eq!(r0.meet_low(w0), Scalar::range(0, 9));
    /// ```
    pub fn meet_low<V: Word>(self, low: Scalar<V>) -> Option<Self> {
        if low.width() >= self.width() {
            let fitting = low.within(low.least().zero(), low.least().low_bits(self.width()))?;
            return self.meet(fitting.convert(self.least(), false));
        }
        let (whole, low) = (self.0, low.0);
        Self::existing(Parts { whole, low }.reduced().map(|parts| parts.whole))
    }

    fn extend(self, bits: u32, signed: bool) -> Self {
        match bits {
            0 => Self::constant(self.least().zero()),
            _ => Self(self.0.extended_from(bits.min(self.width()), signed)),
        }
    }

    #[inline]
    pub(super) fn convert<V: Word>(self, like: V, signed: bool) -> Scalar<V> {
        Scalar(if like.bit_width() <= self.width() {
            self.0.truncated(like)
        } else if signed {
            self.0.sign_extended(like)
        } else {
            self.0.zero_extended(like).into()
        })
    }
}
