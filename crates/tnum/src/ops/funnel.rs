//! Funnel shifts, which bring in the bits of a second word.

use super::shift::Shift;
use crate::Tnum;
use crate::word::{BitVector, Double};

impl<W: BitVector> Tnum<W> {
    /// Shifts left by the count modulo the width, filling with the highest bits of `low`.
    ///
    /// ```
    /// use tnum::Tnum;
    /// let shifted = Tnum::constant(0x0fu8).funnel_shl(Tnum::unknown(), Tnum::constant(2));
    /// assert_eq!(shifted.to_string(), "0b001111xx");
    /// ```
    #[doc(alias = "fshl")]
    #[must_use]
    #[inline]
    pub fn funnel_shl(self, low: Self, count: Self) -> Self {
        funnel(Shift::Left, [self, low, count]).map(|both| both.high)
    }

    /// Shifts `low` right by the count modulo the width, filling with the lowest bits of `self`.
    #[doc(alias = "fshr")]
    #[must_use]
    #[inline]
    pub fn funnel_shr(self, low: Self, count: Self) -> Self {
        funnel(Shift::Right, [self, low, count]).map(|both| both.low)
    }
}

/// Both words side by side, shifted by the count modulo the width of one.
#[inline(always)]
fn funnel<W: BitVector>(shift: Shift, operands: [Tnum<W>; 3]) -> Tnum<Double<W>> {
    let [high, low, count] = Tnum::alike(operands);
    let side_by_side = |high, low| Double { high, low };
    let both = Tnum {
        value: side_by_side(high.value, low.value),
        mask: side_by_side(high.mask, low.mask),
    };
    shift.modulo(both, count, Double::zero_extended)
}
