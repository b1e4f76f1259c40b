//! Changing the width, and taking or replacing a field.

use crate::partial::Partial;
use crate::word::BitVector;
use crate::{AnyWord, DynWord, FixedWord, Tnum, Width, Word, concrete};

impl<W: BitVector> Tnum<W> {
    /// Keeps the lowest `bits` bits, under zeros.
    #[doc(alias("tnum_cast", "truncate"))]
    #[must_use]
    #[inline]
    pub fn zero_extend(self, bits: u32) -> Self {
        self.map(|word| word & word.low_bits(bits))
    }

    /// Keeps the lowest `bits` bits, under copies of the highest of them. No bits give 0.
    ///
    /// ```
    /// let byte = tnum::Tnum::<u16>::new(0xfe, 0x1).unwrap();
    /// assert_eq!(byte.sign_extend(8).to_string(), "0b111111111111111x");
    /// ```
    #[doc(alias = "sextInReg")]
    #[must_use]
    #[inline]
    pub fn sign_extend(self, bits: u32) -> Self {
        let spare = self.width().saturating_sub(bits);
        self.map(|word| word.shift_left(spare).shift_right_signed(spare))
    }

    /// The `bits` bits from position `from` up, moved to the bottom. Bits past the width are 0.
    #[doc(alias = "extractBits")]
    #[must_use]
    #[inline]
    pub fn extract(self, from: u32, bits: u32) -> Self {
        self.map(|word| word.shift_right(from)).zero_extend(bits)
    }

    /// Replaces the `bits` bits from position `from` up by the lowest bits of `field`.
    #[doc(alias = "insertBits")]
    #[must_use]
    #[inline]
    pub fn insert(self, field: Self, from: u32, bits: u32) -> Self {
        let (a, field) = self.paired(field);
        let place = a.value.low_bits(bits).shift_left(from);
        a.map(|word| word & !place) | field.map(|word| word.shift_left(from) & place)
    }

    /// `self` above the lowest `low_bits` bits of `low`, cut to the width.
    ///
    /// ```
    /// use tnum::Tnum;
    /// let (high, low) = (Tnum::constant(0xabu8), Tnum::<u8>::unknown());
    /// let both = high.cast::<u16>().concat(low.cast(), 8);
    /// assert_eq!(both.kernel_form().to_string(), "(0xab00; 0xff)");
    /// ```
    #[must_use]
    #[inline]
    pub fn concat(self, low: Self, low_bits: u32) -> Self {
        let (high, low) = self.paired(low);
        high.map(|word| word.shift_left(low_bits)) | low.zero_extend(low_bits)
    }

    /// The low half, under zeros. Of an odd width, the high half has the extra bit.
    #[doc(alias = "tnum_subreg")]
    #[must_use]
    #[inline]
    pub fn low_half(self) -> Self {
        self.zero_extend(self.width() / 2)
    }

    /// The high half, moved to the bottom.
    #[must_use]
    #[inline]
    pub fn high_half(self) -> Self {
        self.extract(self.width() / 2, self.width())
    }

    /// Replaces the low half by that of `low`.
    #[doc(alias("tnum_with_subreg", "tnum_const_subreg", "tnum_clear_subreg"))]
    #[must_use]
    #[inline]
    pub fn with_low_half(self, low: Self) -> Self {
        let (a, low) = self.paired(low);
        a.insert(low, 0, a.width() / 2)
    }
}

/// An extension from a number of bits that is itself a tnum.
pub(crate) fn extend_by_tnum<W: BitVector>(
    a: Tnum<W>,
    bits: Tnum<W>,
    extend: impl Fn(W, W) -> W,
) -> Tnum<W> {
    let (a, bits) = a.paired(bits);
    let width = concrete::width(a.value);
    let whole = a.only_if(!bits.greatest().less_than(width));
    let (_, joined): (W, Partial<W>) = width.repeat_while(
        (bits.least(), whole),
        |(member, _)| member.less_than(width),
        |(member, joined)| {
            let is_last = member.equals(bits.greatest());
            let next = W::select(is_last, width, bits.member_after(member));
            (next, joined.join(a.map(|word| extend(word, member))))
        },
    );
    joined.tnum()
}

impl<W: AnyWord> Tnum<W> {
    /// Truncates or zero-extends to another word.
    ///
    /// ```
    /// let wide = tnum::Tnum::<u64>::new(0x1234, 0x10_0001).unwrap();
    /// assert_eq!(wide.cast::<u8>().to_string(), "0b0011010x");
    /// ```
    #[doc(alias("trunc", "zext"))]
    #[inline]
    pub fn cast<V: FixedWord>(self) -> Tnum<V> {
        self.cast_like(V::default())
    }

    /// Truncates or sign-extends to another word.
    #[doc(alias = "sext")]
    #[inline]
    pub fn signed_cast<V: FixedWord>(self) -> Tnum<V> {
        self.cast().sign_extend(self.width())
    }

    /// Truncates or zero-extends to a width chosen at run time.
    #[inline]
    pub fn resize(self, width: Width) -> Tnum<DynWord> {
        self.cast_like(DynWord::wrapping(0, width))
    }

    /// Truncates or sign-extends to a width chosen at run time.
    #[inline]
    pub fn signed_resize(self, width: Width) -> Tnum<DynWord> {
        self.resize(width).sign_extend(self.width())
    }

    /// Truncates or zero-extends to the type and width of `other`.
    ///
    /// ```
    /// use tnum::{DynWord, Tnum};
    /// let [a, b]: [Tnum<DynWord>; 2] = ["0b1x", "0b0000"].map(|text| text.parse().unwrap());
    /// assert_eq!(a.resize_like(b).to_string(), "0b001x");
    /// ```
    #[inline]
    pub fn resize_like<V: AnyWord>(self, other: Tnum<V>) -> Tnum<V> {
        self.cast_like(other.value)
    }

    #[inline]
    pub(crate) fn cast_like<V: BitVector>(self, like: V) -> Tnum<V> {
        self.map(|word| word.converted_like(like))
    }
}

impl<W: Word> Tnum<W> {
    /// The [`width`](Self::width) in the form that [`resize`](Self::resize) and the constructors
    /// of [`DynWord`] take.
    #[inline]
    pub fn dyn_width(self) -> Width {
        Width::new(self.width()).expect("a `Word` has 1 to 128 bits")
    }
}
