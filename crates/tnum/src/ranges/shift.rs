//! Shifts by one count, which must be less than the width. Each gives the exact image.

use super::product::Ranges;
use crate::word::BitVector;

impl<W: BitVector> Ranges<W> {
    /// Shifts left.
    #[must_use]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn shifted_left(self, count: W) -> Self {
        let dropped = !count.ones().shift_right_by(count);
        self.without_upper(dropped, |word| word.shift_left_by(count))
    }

    /// Shifts right, filling with the sign bit or with zeros.
    #[must_use]
    #[inline(always)]
    pub fn shifted_right(self, count: W, signed: bool) -> Self {
        if signed {
            return self.map(|word| word.shift_right_signed_by(count));
        }
        let shifted = || self.as_half().map(|word| word.shift_right_by(count));
        W::branch(count.is_zero(), || self, || shifted().into())
    }

    /// Keeps the lowest `bits` bits, from 1 up to the width, under copies of their sign or zeros.
    #[must_use]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn extended_from(self, bits: u32, signed: bool) -> Self {
        let spare = self.least.literal((self.least.bit_width() - bits).into());
        self.shifted_left(spare).shifted_right(spare, signed)
    }
}
