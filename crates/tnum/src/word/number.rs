//! The words whose bits can be seen, unlike a term's.
//!
//! A bound such as `W: Word` puts the items of all its supertraits in scope, ahead of the user's
//! own, unless those traits are private. So the traits here are private, and have no associated
//! types, which clash even then. [`BitVector`] is no supertrait: a blanket impl adds it.

use core::ops::{BitAnd, BitOr, BitXor, Not};

use super::bit_vector::BitVector;

/// A number whose type fixes its width.
pub(crate) trait Fixed {
    const NO_BITS: Self;
    const ALL_BITS: Self;

    /// With the highest `count` bits cleared, which must be fewer than all.
    fn without_highest(self, count: u32) -> Self;
}

/// An unsigned integer. Items without a comment mean what those of [`BitVector`] do.
pub(crate) trait Number:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    const OFTEN_FITS_U64: bool = false;

    /// Whether a word of this type can have more than 128 bits.
    const MAY_EXCEED_128_BITS: bool = false;

    /// The lowest 128 bits.
    fn lowest_128_bits(self) -> u128;
    /// The position of the lowest set bit; the width for 0.
    fn lowest_position(self) -> u32;
    /// The number of bits up to and including the highest set one.
    fn used_bit_count(self) -> u32;

    fn bit_width(self) -> u32;
    fn literal(self, bits: u128) -> Self;
    fn repeating(self, pattern: u128) -> Self;
    fn wrapping_add(self, rhs: Self) -> Self;
    fn wrapping_sub(self, rhs: Self) -> Self;
    fn wrapping_mul(self, rhs: Self) -> Self;
    fn mul_high(self, rhs: Self) -> Self;
    fn quotient(self, divisor: Self) -> Self;
    fn shift_left(self, count: u32) -> Self;
    fn shift_right(self, count: u32) -> Self;
    fn rotated_left(self, count: u32) -> Self;
    fn shift_left_by(self, count: Self) -> Self;
    fn shift_right_by(self, count: Self) -> Self;
    fn shift_right_signed_by(self, count: Self) -> Self;
    fn equals(self, rhs: Self) -> bool;
    fn less_than(self, rhs: Self) -> bool;
    fn select(condition: bool, then: Self, otherwise: Self) -> Self;
    fn fill_down(self) -> Self;
    fn reversed(self) -> Self;
    fn bytes_swapped(self) -> Self;
    fn population(self) -> Self;

    // The next seven are as in `BitVector`, for the words that have no quicker way.

    #[inline]
    fn shift_right_signed(self, count: u32) -> Self {
        let fill = self.ones().only_if(self.has_sign());
        (self ^ fill).shift_right(count) ^ fill
    }
    #[inline]
    fn widened_to(self, _other: Self) -> Self {
        self
    }
    #[inline]
    fn at_width_of(self, _like: Self) -> Self {
        self
    }
    #[inline]
    fn fitting_literal(self, bits: u64) -> Self {
        self.literal(bits.into())
    }
    #[inline]
    fn sign_bit(self) -> Self {
        self.single_bit(self.bit_width() - 1)
    }
    #[inline]
    fn lowest_one(self) -> Self {
        self & self.wrapping_neg()
    }
    #[inline]
    fn without_lowest_one(self) -> Self {
        self & self.wrapping_sub(self.one())
    }

    /// This number, cut or zero-extended to the width of `like`.
    #[inline]
    fn converted_like<V: BitVector>(self, like: V) -> V {
        let mut result = like.literal(self.lowest_128_bits());
        if Self::MAY_EXCEED_128_BITS {
            for from in (128..self.bit_width()).step_by(128) {
                let part = like.literal(self.shift_right(from).lowest_128_bits());
                result = result | part.shift_left(from);
            }
        }
        result
    }

    /// Returns a count that is less than the width as it is, in a way that shows the compiler
    /// that a shift by it needs no check.
    #[inline(always)]
    fn short_count(self, count: u32) -> u32 {
        count & (self.bit_width().next_power_of_two() - 1)
    }
}

/// Methods that call those of [`Number`] with the same names. `self` is left out of the list.
macro_rules! forward {
    ($($name:ident($($argument:ident: $type:ty)?) -> $result:ty;)+) => {$(
        #[inline(always)]
        fn $name(self $(, $argument: $type)?) -> $result {
            Number::$name(self $(, $argument)?)
        }
    )+};
}

impl<W: Number> BitVector for W {
    type Bool = bool;

    const OFTEN_FITS_U64: bool = <W as Number>::OFTEN_FITS_U64;

    forward! {
        bit_width() -> u32;
        literal(bits: u128) -> Self;
        repeating(pattern: u128) -> Self;
        wrapping_add(rhs: Self) -> Self;
        wrapping_sub(rhs: Self) -> Self;
        wrapping_mul(rhs: Self) -> Self;
        mul_high(rhs: Self) -> Self;
        quotient(divisor: Self) -> Self;
        shift_left(count: u32) -> Self;
        shift_right(count: u32) -> Self;
        shift_right_signed(count: u32) -> Self;
        rotated_left(count: u32) -> Self;
        shift_left_by(count: Self) -> Self;
        shift_right_by(count: Self) -> Self;
        shift_right_signed_by(count: Self) -> Self;
        equals(rhs: Self) -> bool;
        less_than(rhs: Self) -> bool;
        fill_down() -> Self;
        reversed() -> Self;
        bytes_swapped() -> Self;
        population() -> Self;
        widened_to(other: Self) -> Self;
        at_width_of(like: Self) -> Self;
        fitting_literal(bits: u64) -> Self;
        sign_bit() -> Self;
        lowest_one() -> Self;
        without_lowest_one() -> Self;
    }

    #[inline(always)]
    fn select(condition: bool, then: Self, otherwise: Self) -> Self {
        Number::select(condition, then, otherwise)
    }
    #[inline]
    fn low_u64(word: Self) -> u64 {
        word.lowest_128_bits() as u64
    }
    #[inline]
    fn lowest_index(self) -> Self {
        self.fitting_literal(self.lowest_position().into())
    }
    #[inline]
    fn zeros_above(self) -> Self {
        self.fitting_literal((self.bit_width() - self.used_bit_count()).into())
    }
}
