//! What a tnum says about the size of its members, and what a range says about a tnum.

use crate::partial::Partial;
use crate::word::BitVector;
use crate::{AnyWord, Tnum};

impl<W: BitVector> Tnum<W> {
    /// The least member, unsigned.
    #[doc(alias = "getMinValue")]
    #[inline]
    pub fn least(self) -> W {
        self.value
    }

    /// The greatest member, unsigned.
    #[doc(alias = "getMaxValue")]
    #[inline]
    pub fn greatest(self) -> W {
        self.value | self.mask
    }

    /// The member that is least as a two's complement number.
    #[doc(alias = "getSignedMinValue")]
    #[inline]
    pub fn signed_least(self) -> W {
        self.value | (self.mask & self.mask.sign_bit())
    }

    /// The member that is greatest as a two's complement number.
    #[doc(alias = "getSignedMaxValue")]
    #[inline]
    pub fn signed_greatest(self) -> W {
        self.value | (self.mask & !self.mask.sign_bit())
    }

    /// The greatest member that is `bound` or less. There must be one.
    #[inline(always)]
    pub(crate) fn member_at_most(self, bound: W) -> W {
        self.value | self.unknown_bits_up_to(bound.wrapping_sub(self.value))
    }

    /// The least member that is `bound` or more. There must be one.
    #[inline(always)]
    pub(crate) fn member_at_least(self, bound: W) -> W {
        self.greatest() ^ self.unknown_bits_up_to(self.greatest().wrapping_sub(bound))
    }

    /// The greatest subset of the mask that is `bound` or less: it follows `bound` down to the
    /// first bit that it cannot set, and is all ones from there.
    #[inline(always)]
    fn unknown_bits_up_to(self, bound: W) -> W {
        (bound | (bound & !self.mask).fill_down()) & self.mask
    }

    /// The members that are `bound` or more.
    #[inline]
    pub(crate) fn at_least(self, bound: W) -> Partial<W> {
        // An unknown bit must be 1 where the greatest member cannot spare it.
        let slack = self.greatest().wrapping_sub(bound);
        Self::masked(self.greatest(), self.mask & slack.fill_down())
            .only_if(!self.greatest().less_than(bound))
    }

    /// The members that are `bound` or less.
    #[inline]
    pub(crate) fn at_most(self, bound: W) -> Partial<W> {
        let mask = self.mask & bound.wrapping_sub(self.value).fill_down();
        Self { mask, ..self }.only_if(!bound.less_than(self.value))
    }
}

impl<W: AnyWord> Tnum<W> {
    /// The least tnum that holds `low..=high`; `None` where `low > high`.
    ///
    /// It usually holds more than the range, so it cannot serve as a bounds check.
    /// [`Scalar`](crate::Scalar) can.
    ///
    /// ```
    /// assert!(tnum::Tnum::range(0u8, 2).unwrap().contains(3));
    /// ```
    #[doc(alias = "tnum_range")]
    #[inline]
    pub fn range(low: W, high: W) -> Option<Self> {
        (!high.less_than(low)).then(|| Self::between(low, high))
    }

    /// The least tnum that holds the members in `low..=high`.
    ///
    /// ```
    /// use tnum::Tnum;
    /// let a = Tnum::<u64>::new(0xe00, 0x100).unwrap();
    /// assert_eq!(a.within(0xe01, 0xf00), Some(Tnum::constant(0xf00)));
    /// ```
    #[doc(alias = "makeGE")]
    pub fn within(self, low: W, high: W) -> Option<Self> {
        self.meet(Self::range(
            self.next_member(low)?,
            self.previous_member(high)?,
        )?)
    }

    /// The least member that is `from` or more.
    ///
    /// ```
    /// let a: tnum::Tnum<u8> = "0bxx01".parse().unwrap();
    /// assert_eq!((a.next_member(6), a.next_member(9)), (Some(9), Some(9)));
    /// assert_eq!(a.next_member(14), None);
    /// ```
    #[doc(alias = "tnum_step")]
    #[inline]
    pub fn next_member(self, from: W) -> Option<W> {
        let (a, Self { value: from, .. }) = self.paired(Self::constant(from));
        (from <= a.greatest()).then(|| a.member_at_least(from))
    }

    /// The greatest member that is `from` or less.
    #[inline]
    pub fn previous_member(self, from: W) -> Option<W> {
        let (a, Self { value: from, .. }) = self.paired(Self::constant(from));
        (a.least() <= from).then(|| a.member_at_most(from))
    }

    /// Whether every member is a multiple of `divisor`. Only 0 is a multiple of 0.
    #[doc(alias("tnum_is_aligned", "is_aligned"))]
    pub fn is_multiple_of(self, divisor: W) -> bool {
        let (a, divisor) = self.paired(Self::constant(divisor));
        let divides = |word: W| word.remainder(divisor.value).is_zero();
        // What divides the lowest unknown bit divides the others.
        divides(a.value) && divides(a.mask.lowest_one())
    }

    /// How many of the lowest bits are known to be 0: the alignment, as a power of two.
    #[doc(alias("countMinTrailingZeros", "alignment"))]
    #[inline]
    pub fn known_trailing_zeros(self) -> u32 {
        self.greatest().lowest_position()
    }

    /// How many of the lowest bits are known to be 1.
    #[doc(alias = "countMinTrailingOnes")]
    #[inline]
    pub fn known_trailing_ones(self) -> u32 {
        (!self).known_trailing_zeros()
    }

    /// How many of the highest bits are known to be 0.
    #[doc(alias = "countMinLeadingZeros")]
    #[inline]
    pub fn known_leading_zeros(self) -> u32 {
        self.width() - self.greatest().used_bit_count()
    }

    /// How many of the highest bits are known to be 1.
    #[doc(alias = "countMinLeadingOnes")]
    #[inline]
    pub fn known_leading_ones(self) -> u32 {
        (!self).known_leading_zeros()
    }

    /// How many of the highest bits equal the sign bit in every member; at least 1.
    #[doc(alias = "countMinSignBits")]
    #[inline]
    pub fn known_sign_bits(self) -> u32 {
        self.known_leading_zeros()
            .max(self.known_leading_ones())
            .max(1)
    }
}
