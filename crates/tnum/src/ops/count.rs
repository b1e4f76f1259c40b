//! Counting bits, and finding the lowest one.

use super::paired::paired;
use crate::partial::Partial;
use crate::word::{AnyWord, BitVector};
use crate::{Tnum, concrete};

/// [`index_bit`] for the levels that repeat within 128 bits.
const INDEX_BITS: [u128; 7] = {
    let mut patterns = [0; 7];
    let mut level = 0;
    while level < 7 {
        patterns[level] = !(u128::MAX / ((1 << (1 << level)) + 1));
        level += 1;
    }
    patterns
};

/// Ones at each position whose index has bit `level` set.
#[inline(always)]
fn index_bit<W: BitVector>(like: W, level: u32) -> W {
    if let Some(&pattern) = INDEX_BITS.get(level as usize) {
        return like.repeating(pattern);
    }
    let run = 1 << level;
    let starts = (run..like.bit_width()).step_by(2 << level);
    starts.fold(like.zero(), |ones, start| {
        ones | like.low_bits(run).shift_left(start)
    })
}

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
        paired!(self, self, |a, _| a.lowest_one_index_or_width())
    }

    #[inline(always)]
    fn lowest_one_index_or_width(self) -> Self {
        let width = Self::constant(concrete::width(self.value));
        (self
            .lowest_one_index()
            .join(width.only_if(self.value.is_zero())))
        .tnum()
    }

    /// The position of the lowest set bit, for the members other than 0.
    #[inline(always)]
    pub(crate) fn lowest_one_index(self) -> Partial<W> {
        let places = self.lowest_one_places();
        let indices_with = |bit_set: bool| {
            let levels = 0..self.width().next_power_of_two().ilog2();
            levels.fold(places.zero(), |found, level| {
                let pattern = index_bit(places, level);
                let pattern = if bit_set { pattern } else { !pattern };
                found | places.single_bit(level).only_if(places.intersects(pattern))
            })
        };
        let ones = indices_with(true);
        Self::masked(ones, ones & indices_with(false)).only_if(!places.is_zero())
    }

    /// The number of zeros above the highest set bit; the width for 0.
    #[doc(alias = "clz")]
    #[must_use]
    #[inline]
    pub fn leading_zeros(self) -> Self {
        paired!(self, self, |a, _| a
            .reverse_bits()
            .lowest_one_index_or_width())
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
        paired!(self, self, |a, _| a.lowest_one_index().into_option())
    }

    /// [`leading_zeros`](Self::leading_zeros) of the members other than 0: LLVM's `ctlz` where 0
    /// is poison.
    #[inline]
    pub fn checked_leading_zeros(self) -> Option<Self> {
        paired!(self, self, |a, _| a
            .reverse_bits()
            .lowest_one_index()
            .into_option())
    }
}

#[inline]
pub(crate) fn up_to_lowest_one<W: BitVector>(word: W) -> W {
    word ^ word.wrapping_sub(word.one())
}
