//! Bitwise operators on scalars, and counting bits.

use core::ops::{BitAnd, BitOr, BitXor, Not};

use super::overloads::operator;
use super::set::Scalar;
use crate::ranges::{Half, Ranges};
use crate::word::BitVector;
use crate::{Tnum, Word, concrete};

operator! { BitAnd::bitand, #[inline] |a, b: Self| a.combine(b, Ranges::and) }
operator! { BitOr::bitor, #[inline] |a, b: Self| a.combine(b, Ranges::or) }
operator! { BitXor::bitxor, #[inline] |a, b: Self| a.combine(b, Ranges::xor) }

impl<W: Word> Not for Scalar<W> {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0.complement())
    }
}

impl<W: Word> Scalar<W> {
    /// The bytes in the opposite order. Bits above the last whole byte stay in place.
    #[must_use]
    pub fn swap_bytes(self) -> Self {
        if self.width() < 16 {
            return self;
        }
        Self(self.0.over_halves(|half| half.tnum.swap_bytes().into()))
    }

    /// The bits in the opposite order.
    #[must_use]
    pub fn reverse_bits(self) -> Self {
        Self(self.0.over_halves(|half| half.tnum.reverse_bits().into()))
    }

    /// The number of set bits.
    ///
    /// ```
    /// use tnum::Scalar;
    /// assert_eq!(Some(Scalar::<u32>::unknown().count_ones()), Scalar::range(0, 32));
    /// ```
    #[doc(alias = "popcount")]
    #[must_use]
    pub fn count_ones(self) -> Self {
        self.count(Tnum::count_ones, |Half { tnum, low, high }| {
            // Where the highest unknown bit turns to 1, all the others turn from 1 to 0.
            let (fewest, most) = (tnum.least().population(), tnum.greatest().population());
            (
                fewest.wrapping_add(low.one_if(low != tnum.least())),
                most.wrapping_sub(low.one_if(high != tnum.greatest())),
            )
        })
    }

    /// The number of zeros above the highest set bit; the width for 0.
    #[doc(alias = "clz")]
    #[must_use]
    pub fn leading_zeros(self) -> Self {
        self.count(Tnum::leading_zeros, |half| {
            (concrete::clz(half.high), concrete::clz(half.low))
        })
    }

    /// The number of zeros below the lowest set bit; the width for 0.
    #[doc(alias = "ctz")]
    #[must_use]
    pub fn trailing_zeros(self) -> Self {
        self.count(Tnum::trailing_zeros, |Half { tnum, low, .. }| {
            let roundest = tnum.value | tnum.mask.highest_one().only_if(low != tnum.least());
            (concrete::ctz(tnum.greatest()), concrete::ctz(roundest))
        })
    }

    /// [`leading_zeros`](Self::leading_zeros) of the members other than 0.
    pub fn checked_leading_zeros(self) -> Option<Self> {
        self.count_if_nonzero(Self::leading_zeros, Tnum::checked_leading_zeros)
    }

    /// [`trailing_zeros`](Self::trailing_zeros) of the members other than 0.
    pub fn checked_trailing_zeros(self) -> Option<Self> {
        self.count_if_nonzero(Self::trailing_zeros, Tnum::checked_trailing_zeros)
    }

    fn count_if_nonzero(
        self,
        count: fn(Self) -> Self,
        on_tnum: fn(Tnum<W>) -> Option<Tnum<W>>,
    ) -> Option<Self> {
        let nonzero = self.within(self.least().one(), self.least().ones())?;
        let counts = nonzero
            .halves()
            .filter_map(|half| count(Self(half.into())).meet(on_tnum(half.tnum)?.into()));
        counts.reduce(Self::join)
    }

    /// How many of the highest bits equal the sign bit in every member; at least 1.
    ///
    /// ```
    /// let byte = tnum::Scalar::<u8>::unknown().signed_cast::<u32>();
    /// assert_eq!((byte.known_sign_bits(), byte.tnum().known_sign_bits()), (25, 1));
    /// ```
    #[doc(alias("ComputeNumSignBits", "countMinSignBits"))]
    pub fn known_sign_bits(self) -> u32 {
        let of = |word| Tnum::constant(word).known_sign_bits();
        of(self.signed_least()).min(of(self.signed_greatest()))
    }

    /// `extremes` gives the least and the greatest count that the members of a half have.
    fn count(self, on_tnum: fn(Tnum<W>) -> Tnum<W>, extremes: fn(Half<W>) -> (W, W)) -> Self {
        Self(self.0.over_halves(|half| {
            let (least, greatest) = extremes(half);
            Ranges::between(on_tnum(half.tnum), least, greatest)
        }))
    }
}
