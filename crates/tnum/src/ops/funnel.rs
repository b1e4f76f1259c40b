//! Funnel shifts, which bring in the bits of a second word.

use super::paired::restored;
use super::shift::Shift;
use crate::word::{BitVector, Double};
use crate::{Tnum, concrete};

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
        at_one_width(Shift::Left, self, low, count)
    }

    /// Shifts `low` right by the count modulo the width, filling with the lowest bits of `self`.
    #[doc(alias = "fshr")]
    #[must_use]
    #[inline]
    pub fn funnel_shr(self, low: Self, count: Self) -> Self {
        at_one_width(Shift::Right, self, low, count)
    }
}

/// What `paired!` does for two operands.
#[inline(always)]
fn at_one_width<W: BitVector>(
    shift: Shift,
    high: Tnum<W>,
    low: Tnum<W>,
    count: Tnum<W>,
) -> Tnum<W> {
    let [high, low, count] = Tnum::alike([high, low, count]);
    if const { W::OFTEN_FITS_U64 } && high.width() <= u64::BITS {
        let short = |tnum: Tnum<W>| tnum.shortened(high.width());
        return restored(
            funnel(shift, short(high), short(low), short(count)),
            high.value,
        );
    }
    funnel(shift, high, low, count)
}

/// Shifts both words side by side, by the count modulo the width of one.
#[inline(always)]
fn funnel<W: BitVector>(shift: Shift, high: Tnum<W>, low: Tnum<W>, count: Tnum<W>) -> Tnum<W> {
    let side_by_side = |high, low| Double { high, low };
    let both = Tnum {
        value: side_by_side(high.value, low.value),
        mask: side_by_side(high.mask, low.mask),
    };
    let is_left = matches!(shift, Shift::Left);
    let by_constant = || {
        let shifted = if is_left {
            concrete::fshl
        } else {
            concrete::fshr
        };
        both.map(|word| shifted(word.high, word.low, count.value))
    };
    let by_tnum = || {
        // Of unknown words, any count gives an unknown one.
        let is_unknown = (!(high.mask & low.mask)).is_zero();
        let half = |word: Double<W>| if is_left { word.high } else { word.low };
        W::branch(
            is_unknown,
            || high,
            || by_tnum(shift, both, count).map(half),
        )
    };
    W::branch(count.mask.is_zero(), by_constant, by_tnum)
}

#[inline(never)]
fn by_tnum<W: BitVector>(shift: Shift, both: Tnum<Double<W>>, count: Tnum<W>) -> Tnum<Double<W>> {
    shift.modulo(both, count, Double::zero_extended)
}
