//! A word of twice the width, for the high half of a product.

use core::ops::{BitAnd, BitOr, BitXor, Not};

use super::{BitVector, Number};

#[derive(Clone, Copy)]
pub(crate) struct Double<W> {
    pub(crate) high: W,
    pub(crate) low: W,
}

impl<W: BitVector> Double<W> {
    pub(crate) fn zero_extended(low: W) -> Self {
        let high = low.zero();
        Self { high, low }
    }

    pub(crate) fn sign_extended(low: W) -> Self {
        let high = low.shift_right_signed(low.bit_width() - 1);
        Self { high, low }
    }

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
    fn not(self) -> Self {
        self.zip(self, |half, _| !half)
    }
}

impl<W: Number> Number for Double<W> {
    fn lowest_position(self) -> u32 {
        self.low.lowest_position()
            + if self.low.is_zero() {
                self.high.lowest_position()
            } else {
                0
            }
    }
}

impl<W: BitVector> BitVector for Double<W> {
    type Bool = W::Bool;

    fn bit_width(self) -> u32 {
        2 * self.low.bit_width()
    }

    fn literal(self, bits: u128) -> Self {
        Self {
            high: self.low.literal(bits.unbounded_shr(self.low.bit_width())),
            low: self.low.literal(bits),
        }
    }

    fn wrapping_add(self, rhs: Self) -> Self {
        let Self { high, low } = self.zip(rhs, W::wrapping_add);
        let high = high.wrapping_add(low.one_if(low.less_than(self.low)));
        Self { high, low }
    }

    fn wrapping_sub(self, rhs: Self) -> Self {
        let Self { high, low } = self.zip(rhs, W::wrapping_sub);
        let high = high.wrapping_sub(low.one_if(self.low.less_than(rhs.low)));
        Self { high, low }
    }

    fn wrapping_mul(self, rhs: Self) -> Self {
        let cross = (self.high.wrapping_mul(rhs.low)).wrapping_add(self.low.wrapping_mul(rhs.high));
        Self {
            high: self.low.mul_high(rhs.low).wrapping_add(cross),
            low: self.low.wrapping_mul(rhs.low),
        }
    }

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

    fn equals(self, rhs: Self) -> W::Bool {
        self.high.equals(rhs.high) & self.low.equals(rhs.low)
    }

    fn less_than(self, rhs: Self) -> W::Bool {
        self.high.less_than(rhs.high) | (self.high.equals(rhs.high) & self.low.less_than(rhs.low))
    }

    fn select(condition: W::Bool, then: Self, otherwise: Self) -> Self {
        then.zip(otherwise, |a, b| W::select(condition, a, b))
    }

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
    fn two_bytes_compare_like_one_word() {
        let words = || (0..=u16::MAX).step_by(171);
        let double = |word: u16| Double::zero_extended(0u8).literal(word.into());
        for (a, b) in words().flat_map(|a| words().map(move |b| (a, b))) {
            assert_eq!(double(a).less_than(double(b)), a < b);
        }
    }
}
