//! Counting bits, and finding the lowest one.

use crate::word::BitVector;
use crate::{Tnum, concrete};

/// Entry `n` has a one at each position whose index has bit `n` set.
const INDEX_BITS: [u128; 7] = {
    let mut patterns = [0; 7];
    let mut level = 0;
    while level < 7 {
        patterns[level] = !(u128::MAX / ((1 << (1 << level)) + 1));
        level += 1;
    }
    patterns
};

impl<W: BitVector> Tnum<W> {
    /// The number of set bits.
    #[doc(alias = "popcount")]
    #[must_use]
    #[inline]
    pub fn count_ones(self) -> Self {
        // Every count between the two occurs.
        Self::between(self.least().population(), self.greatest().population())
    }

    /// The number of zeros below the lowest set bit; the width for 0.
    #[doc(alias = "ctz")]
    #[must_use]
    #[inline]
    pub fn trailing_zeros(self) -> Self {
        let places = self.lowest_one_places();
        let indices_with = |bit_set: bool| {
            let patterns = (0..).zip(INDEX_BITS);
            patterns.fold(places.zero(), |found, (level, pattern)| {
                let pattern = places.literal(if bit_set { pattern } else { !pattern });
                found | places.single_bit(level).only_if(places.intersects(pattern))
            })
        };
        let ones = indices_with(true);
        let index = Self::masked(ones, ones & indices_with(false));
        let width = Self::constant(concrete::width(places));
        (index.only_if(!places.is_zero()))
            .join(width.only_if(self.value.is_zero()))
            .tnum()
    }

    /// The number of zeros above the highest set bit; the width for 0.
    #[doc(alias = "clz")]
    #[must_use]
    #[inline]
    pub fn leading_zeros(self) -> Self {
        self.reverse_bits().trailing_zeros()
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

#[inline]
pub(crate) fn up_to_lowest_one<W: BitVector>(word: W) -> W {
    word ^ word.wrapping_sub(word.one())
}
