//! The machine integers as words.

use super::bit_vector::BitVector;
use super::kinds::{AnyWord, FixedWord, Number, Primitive, Sealed, Word};

macro_rules! primitive_word {
    ($word:ty, $signed:ty, $mul_high:expr) => {
        impl Sealed for $word {}
        impl AnyWord for $word {}
        impl Word for $word {}
        impl Primitive for $word {}

        impl FixedWord for $word {
            const NO_BITS: Self = 0;
            const ALL_BITS: Self = Self::MAX;
        }

        impl Number for $word {
            #[inline]
            fn lowest_128_bits(self) -> u128 {
                self.into()
            }
            #[inline]
            fn used_bit_count(self) -> u32 {
                Self::BITS - self.leading_zeros()
            }
            #[inline]
            fn lowest_position(self) -> u32 {
                self.trailing_zeros()
            }
        }

        impl BitVector for $word {
            type Bool = bool;

            #[inline]
            fn bit_width(self) -> u32 {
                Self::BITS
            }
            #[inline]
            fn literal(self, bits: u128) -> Self {
                bits as Self
            }
            #[inline]
            fn low_u64(word: Self) -> u64 {
                word as u64
            }
            #[inline]
            fn wrapping_add(self, rhs: Self) -> Self {
                self.wrapping_add(rhs)
            }
            #[inline]
            fn wrapping_sub(self, rhs: Self) -> Self {
                self.wrapping_sub(rhs)
            }
            #[inline]
            fn wrapping_mul(self, rhs: Self) -> Self {
                self.wrapping_mul(rhs)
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
            fn equals(self, rhs: Self) -> bool {
                self == rhs
            }
            #[inline]
            fn less_than(self, rhs: Self) -> bool {
                self < rhs
            }
            #[inline]
            fn select(condition: bool, then: Self, otherwise: Self) -> Self {
                core::hint::select_unpredictable(condition, then, otherwise)
            }
            #[inline]
            fn lowest_index(self) -> Self {
                self.trailing_zeros() as Self
            }
            #[inline]
            fn zeros_above(self) -> Self {
                self.leading_zeros() as Self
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
            fn rotated_left(self, count: u32) -> Self {
                self.rotate_left(count)
            }
            #[inline]
            fn shift_left_by(self, count: Self) -> Self {
                self.wrapping_shl(count as u32)
            }
            #[inline]
            fn shift_right_by(self, count: Self) -> Self {
                self.wrapping_shr(count as u32)
            }
            #[inline]
            fn shift_right_signed_by(self, count: Self) -> Self {
                (self as $signed).wrapping_shr(count as u32) as Self
            }
            #[inline]
            fn reversed(self) -> Self {
                self.reverse_bits()
            }
            #[inline]
            fn bytes_swapped(self) -> Self {
                self.swap_bytes()
            }
            #[inline]
            fn population(self) -> Self {
                self.count_ones() as Self
            }
            #[inline]
            fn mul_high(self, rhs: Self) -> Self {
                $mul_high(self.into(), rhs.into()) as Self
            }
            #[inline]
            fn quotient(self, divisor: Self) -> Self {
                self.checked_div(divisor).unwrap_or(0)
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
