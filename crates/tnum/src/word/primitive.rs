//! The machine integers as words.

use super::integer::integer_methods;
use super::kinds::{AnyWord, FixedWord, Primitive, Word};
use super::number::{Fixed, Number};

macro_rules! primitive_word {
    ($word:ty, $signed:ty, $mul_high:expr) => {
        impl AnyWord for $word {}
        impl Word for $word {}
        impl FixedWord for $word {}
        impl Primitive for $word {}

        impl Fixed for $word {
            const NO_BITS: Self = 0;
            const ALL_BITS: Self = Self::MAX;

            #[inline]
            fn without_highest(self, count: u32) -> Self {
                self & Self::MAX.shift_right(self.short_count(count))
            }
        }

        impl Number for $word {
            integer_methods!();

            #[inline]
            fn lowest_128_bits(self) -> u128 {
                self.into()
            }
            #[inline]
            fn literal(self, bits: u128) -> Self {
                bits as Self
            }
            #[inline]
            fn repeating(self, pattern: u128) -> Self {
                pattern as Self
            }
            #[inline]
            fn shift_left(self, count: u32) -> Self {
                self.unbounded_shl(count)
            }
            #[inline]
            fn shift_right(self, count: u32) -> Self {
                self.unbounded_shr(count)
            }
            #[inline]
            fn select(condition: bool, then: Self, otherwise: Self) -> Self {
                core::hint::select_unpredictable(condition, then, otherwise)
            }
            #[inline]
            fn fill_down(self) -> Self {
                self | ((1 << (self | 1).ilog2()) - 1)
            }
            #[inline]
            fn shift_right_signed(self, count: u32) -> Self {
                (self as $signed).unbounded_shr(count) as Self
            }
            #[inline]
            fn shift_right_signed_by(self, count: Self) -> Self {
                (self as $signed).wrapping_shr(count as u32) as Self
            }
            #[inline]
            fn bytes_swapped(self) -> Self {
                self.swap_bytes()
            }
            #[inline]
            fn mul_high(self, rhs: Self) -> Self {
                $mul_high(self.into(), rhs.into()) as Self
            }
        }
    };
}

primitive_word!(u8, i8, narrow_mul_high::<8>);
primitive_word!(u16, i16, narrow_mul_high::<16>);
primitive_word!(u32, i32, narrow_mul_high::<32>);
primitive_word!(u64, i64, narrow_mul_high::<64>);
primitive_word!(u128, i128, wide_mul_high);

#[inline]
fn narrow_mul_high<const BITS: u32>(a: u128, b: u128) -> u128 {
    (a * b) >> BITS
}

/// Long multiplication with 64-bit digits.
#[inline]
fn wide_mul_high(a: u128, b: u128) -> u128 {
    let digits = |word: u128| (word >> 64, word & u128::from(u64::MAX));
    let ((a_high, a_low), (b_high, b_low)) = (digits(a), digits(b));
    let (first_carry, middle) = digits(a_high * b_low + ((a_low * b_low) >> 64));
    let (second_carry, _) = digits(a_low * b_high + middle);
    a_high * b_high + first_carry + second_carry
}
