//! A word of twice the width, for the high half of a product.

use core::ops::{BitAnd, BitOr, BitXor, Not};

use super::bit_vector::BitVector;

#[derive(Clone, Copy)]
pub(crate) struct Double<W> {
    pub(crate) high: W,
    pub(crate) low: W,
}

impl<W: BitVector> Double<W> {
    #[inline]
    pub(crate) fn zero_extended(low: W) -> Self {
        let high = low.zero();
        Self { high, low }
    }

    #[inline]
    pub(crate) fn sign_extended(low: W) -> Self {
        let high = low.shift_right_signed(low.bit_width() - 1);
        Self { high, low }
    }

    /// For a shift count below the width: whether it is below half the width, what remains of it
    /// modulo that half, and what that lacks to the highest position of a half.
    #[inline]
    fn as_count_of_half(self) -> (W::Bool, W, W) {
        let half = self.low.literal(self.low.bit_width().into());
        let is_short = self.low.less_than(half);
        let count = self.low.wrapping_sub(half.only_if(!is_short));
        let top = half.wrapping_sub(half.one());
        (is_short, count, top.wrapping_sub(count))
    }

    #[inline]
    fn zip(self, rhs: Self, combine: impl Fn(W, W) -> W) -> Self {
        Self {
            high: combine(self.high, rhs.high),
            low: combine(self.low, rhs.low),
        }
    }
}

macro_rules! bitwise {
    ($trait:ident, $method:ident) => {
        impl<W: BitVector> $trait for Double<W> {
            type Output = Self;
            #[inline]
            fn $method(self, rhs: Self) -> Self {
                self.zip(rhs, W::$method)
            }
        }
    };
}

bitwise!(BitAnd, bitand);
bitwise!(BitOr, bitor);
bitwise!(BitXor, bitxor);

impl<W: BitVector> Not for Double<W> {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        self.zip(self, |half, _| !half)
    }
}

impl<W: BitVector> BitVector for Double<W> {
    type Bool = W::Bool;

    #[inline]
    fn bit_width(self) -> u32 {
        2 * self.low.bit_width()
    }

    #[inline]
    fn literal(self, bits: u128) -> Self {
        Self {
            high: self.low.literal(bits.unbounded_shr(self.low.bit_width())),
            low: self.low.literal(bits),
        }
    }

    #[inline]
    fn wrapping_add(self, rhs: Self) -> Self {
        let Self { high, low } = self.zip(rhs, W::wrapping_add);
        let high = high.wrapping_add(low.one_if(low.less_than(self.low)));
        Self { high, low }
    }

    #[inline]
    fn wrapping_sub(self, rhs: Self) -> Self {
        let Self { high, low } = self.zip(rhs, W::wrapping_sub);
        let high = high.wrapping_sub(low.one_if(self.low.less_than(rhs.low)));
        Self { high, low }
    }

    #[inline]
    fn wrapping_mul(self, rhs: Self) -> Self {
        let cross = (self.high.wrapping_mul(rhs.low)).wrapping_add(self.low.wrapping_mul(rhs.high));
        Self {
            high: self.low.mul_high(rhs.low).wrapping_add(cross),
            low: self.low.wrapping_mul(rhs.low),
        }
    }

    #[inline]
    fn shift_left(self, count: u32) -> Self {
        let half = self.low.bit_width();
        let crossing = match count.checked_sub(half) {
            Some(excess) => self.low.shift_left(excess),
            None => self.low.shift_right(half - count),
        };
        Self {
            high: self.high.shift_left(count) | crossing,
            low: self.low.shift_left(count),
        }
    }

    #[inline]
    fn shift_right(self, count: u32) -> Self {
        let half = self.low.bit_width();
        let crossing = match count.checked_sub(half) {
            Some(excess) => self.high.shift_right(excess),
            None => self.high.shift_left(half - count),
        };
        Self {
            high: self.high.shift_right(count),
            low: self.low.shift_right(count) | crossing,
        }
    }

    #[inline]
    fn equals(self, rhs: Self) -> W::Bool {
        self.high.equals(rhs.high) & self.low.equals(rhs.low)
    }

    #[inline]
    fn less_than(self, rhs: Self) -> W::Bool {
        self.high.less_than(rhs.high) | (self.high.equals(rhs.high) & self.low.less_than(rhs.low))
    }

    #[inline]
    fn select(condition: W::Bool, then: Self, otherwise: Self) -> Self {
        then.zip(otherwise, |a, b| W::select(condition, a, b))
    }

    #[inline]
    fn lowest_index(self) -> Self {
        let above = self.high.lowest_index().only_if(self.low.is_zero());
        Self::zero_extended(self.low.lowest_index()).wrapping_add(Self::zero_extended(above))
    }

    #[inline]
    fn fill_down(self) -> Self {
        let Self { high, low } = self;
        Self {
            high: high.fill_down(),
            low: W::select(high.is_zero(), low.fill_down(), low.ones()),
        }
    }

    #[inline]
    fn shift_left_by(self, count: Self) -> Self {
        let (is_short, count, complement) = count.as_count_of_half();
        let moved = self.low.shift_left_by(count);
        let crossing = self.low.shift_right(1).shift_right_by(complement);
        Self {
            high: W::select(is_short, self.high.shift_left_by(count) | crossing, moved),
            low: moved.only_if(is_short),
        }
    }

    #[inline]
    fn shift_right_by(self, count: Self) -> Self {
        let (is_short, count, complement) = count.as_count_of_half();
        let moved = self.high.shift_right_by(count);
        let crossing = self.high.shift_left(1).shift_left_by(complement);
        Self {
            high: moved.only_if(is_short),
            low: W::select(is_short, self.low.shift_right_by(count) | crossing, moved),
        }
    }

    #[inline]
    fn reversed(self) -> Self {
        Self {
            high: self.low.reversed(),
            low: self.high.reversed(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{BitVector, Double};

    #[test]
    fn two_bytes_compute_like_one_word() {
        let words = || (0..=u16::MAX).step_by(171);
        let double = |word: u16| Double::zero_extended(0u8).literal(word.into());
        for (a, b) in words().flat_map(|a| words().map(move |b| (a, b))) {
            let (x, count) = (double(a), b % 16);
            assert_eq!(x.less_than(double(b)), a < b);
            assert!(x.shift_left_by(double(count)).equals(double(a << count)));
            assert!(x.shift_right_by(double(count)).equals(double(a >> count)));
            assert!(
                double(a >> count)
                    .fill_down()
                    .equals(double((a >> count).fill_down()))
            );
            assert!(
                double(a << count)
                    .lowest_index()
                    .equals(double((a << count).lowest_index()))
            );
        }
    }
}
