//! Counting bits, and finding the lowest one.

use super::paired::paired;
use crate::partial::Partial;
use crate::word::{AnyWord, BitVector};
use crate::{Tnum, concrete};

/// The end of a word from which zeros are counted.
#[derive(Clone, Copy)]
pub(crate) enum End {
    Low,
    High,
}

impl End {
    #[inline(always)]
    fn count<W: BitVector>(self, word: W) -> W {
        match self {
            Self::Low => concrete::ctz(word),
            Self::High => concrete::clz(word),
        }
    }

    #[inline(always)]
    fn zeros<W: BitVector>(self, a: Tnum<W>) -> Tnum<W> {
        let width = concrete::width(a.value);
        let of_range = || match self {
            Self::High => Tnum::between(self.count(a.mask), width),
            Self::Low => {
                let last = width
                    .wrapping_sub(concrete::clz(a.mask))
                    .wrapping_sub(width.one());
                Tnum::any_of(last.fill_down() | width)
            }
        };
        let is_range = a.is_range_from_zero() & !a.mask.is_zero();
        W::branch(is_range, of_range, || self.zeros_of_any(a))
    }

    #[inline(never)]
    fn zeros_of_any<W: BitVector>(self, a: Tnum<W>) -> Tnum<W> {
        let of_zero = Tnum::constant(concrete::width(a.value)).only_if(a.value.is_zero());
        self.zeros_of_nonzero(a).join(of_zero).tnum()
    }

    /// The counts for the members other than 0.
    #[inline(always)]
    pub(crate) fn zeros_of_nonzero<W: BitVector>(self, a: Tnum<W>) -> Partial<W> {
        // Where the first set bit from this end can be.
        let (places, opposite) = match self {
            Self::Low => (a.lowest_one_places(), Self::High),
            Self::High => (
                a.greatest() & !a.value.fill_down().shift_right(1),
                Self::Low,
            ),
        };
        let are_adjacent = !places.wrapping_add(places.lowest_one()).intersects(places);
        let every_count = || {
            let last = concrete::width(places).wrapping_sub(places.one());
            Tnum::between(
                self.count(places),
                last.wrapping_sub(opposite.count(places)),
            )
        };
        let some_counts = || match self {
            Self::Low => indices(places),
            Self::High => indices(places.reversed()),
        };
        W::branch(are_adjacent, every_count, some_counts).only_if(!places.is_zero())
    }
}

#[inline(always)]
fn count_ones<W: BitVector>(a: Tnum<W>) -> Tnum<W> {
    // Not every processor counts ones as fast as it finds the highest.
    let of_range = || {
        (
            a.value,
            concrete::width(a.value).wrapping_sub(concrete::clz(a.mask)),
        )
    };
    let of_any = || (a.least().population(), a.greatest().population());
    let (least, greatest) = W::branch(a.is_range_from_zero(), of_range, of_any);
    // Every count between the two occurs.
    Tnum::between(least, greatest)
}

/// The join of the positions of the set bits.
#[inline(never)]
fn indices<W: BitVector>(places: W) -> Tnum<W> {
    let ones = places.or_of_positions(false);
    Tnum::masked(ones, ones & places.or_of_positions(true))
}

impl<W: BitVector> Tnum<W> {
    /// The number of set bits.
    #[doc(alias = "popcount")]
    #[must_use]
    #[inline]
    pub fn count_ones(self) -> Self {
        paired!(self, self, |a, _| count_ones(a))
    }

    /// The number of zeros below the lowest set bit; the width for 0.
    #[doc(alias = "ctz")]
    #[must_use]
    #[inline]
    pub fn trailing_zeros(self) -> Self {
        paired!(self, self, |a, _| End::Low.zeros(a))
    }

    /// The number of zeros above the highest set bit; the width for 0.
    #[doc(alias = "clz")]
    #[must_use]
    #[inline]
    pub fn leading_zeros(self) -> Self {
        paired!(self, self, |a, _| End::High.zeros(a))
    }

    /// The lowest set bit alone, `x & -x`; 0 for 0.
    #[doc(alias = "blsi")]
    #[must_use]
    #[inline]
    pub fn isolate_lowest_one(self) -> Self {
        let places = self.lowest_one_places();
        let value = self.value & places.lowest_one();
        Self::masked(value, places ^ value)
    }

    /// Ones up to and including the lowest set bit, `x ^ (x - 1)`; all ones for 0.
    #[doc(alias = "blsmsk")]
    #[must_use]
    #[inline]
    pub fn mask_to_lowest_one(self) -> Self {
        let value = up_to_lowest_one(self.greatest());
        Self::masked(value, up_to_lowest_one(self.least()) ^ value)
    }

    /// The positions at which some member has its lowest set bit.
    #[inline]
    pub(crate) fn lowest_one_places(self) -> W {
        self.greatest() & up_to_lowest_one(self.value)
    }
}

impl<W: AnyWord> Tnum<W> {
    /// [`trailing_zeros`](Self::trailing_zeros) of the members other than 0: LLVM's `cttz` where
    /// 0 is poison.
    #[inline]
    pub fn checked_trailing_zeros(self) -> Option<Self> {
        paired!(self, self, |a, _| End::Low
            .zeros_of_nonzero(a)
            .into_option())
    }

    /// [`leading_zeros`](Self::leading_zeros) of the members other than 0: LLVM's `ctlz` where 0
    /// is poison.
    #[inline]
    pub fn checked_leading_zeros(self) -> Option<Self> {
        paired!(self, self, |a, _| End::High
            .zeros_of_nonzero(a)
            .into_option())
    }
}

#[inline]
pub(crate) fn up_to_lowest_one<W: BitVector>(word: W) -> W {
    word ^ word.wrapping_sub(word.one())
}
