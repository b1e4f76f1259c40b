//! Words that keep a width, chosen at run time, in the low bits of a fixed integer.

/// Makes a word of a struct with the fields `bits`, a `$storage` with zeros above the width, and
/// `width`. The closure reads the width as a number.
macro_rules! run_time_word {
    ($word:ty, $storage:ty, |$width:ident| $bit_width:expr, often_fits_u64: $often_fits_u64:literal) => {
        const _: () = {
            use core::ops::{BitAnd, BitOr, BitXor, Not};

            use $crate::word::number::{Fixed, Number};

            impl $word {
                #[inline]
                fn spare_bits(self) -> u32 {
                    Number::bit_width(self.bits) - self.bit_width()
                }

                /// For results that cannot exceed the width.
                #[inline]
                fn with(self, bits: $storage) -> Self {
                    Self { bits, ..self }
                }

                #[inline]
                fn cut(self, bits: $storage) -> Self {
                    let spare_bits = bits.short_count(self.spare_bits());
                    self.with(bits & <$storage>::ALL_BITS.shift_right(spare_bits))
                }
            }

    run_time_word!(@bitwise $word, BitAnd::bitand);
    run_time_word!(@bitwise $word, BitOr::bitor);
    run_time_word!(@bitwise $word, BitXor::bitxor);

            impl Not for $word {
                type Output = Self;
                #[inline]
                fn not(self) -> Self {
                    self.cut(!self.bits)
                }
            }

            impl Number for $word {
                const OFTEN_FITS_U64: bool = $often_fits_u64;
                const MAY_EXCEED_128_BITS: bool = <$storage>::MAY_EXCEED_128_BITS;

                #[inline]
                fn lowest_128_bits(self) -> u128 {
                    self.bits.lowest_128_bits()
                }
                #[inline]
                fn lowest_position(self) -> u32 {
                    self.bits.lowest_position().min(self.bit_width())
                }
                #[inline]
                fn used_bit_count(self) -> u32 {
                    self.bits.used_bit_count()
                }
                #[inline]
                fn bit_width(self) -> u32 {
                    let $width = self.width;
                    $bit_width
                }
                #[inline]
                fn literal(self, bits: u128) -> Self {
                    self.cut(self.bits.literal(bits))
                }
                #[inline]
                fn fitting_literal(self, bits: u64) -> Self {
                    self.with(self.bits.fitting_literal(bits))
                }
                #[inline]
                fn repeating(self, pattern: u128) -> Self {
                    self.cut(self.bits.repeating(pattern))
                }
                #[inline]
                fn sign_bit(self) -> Self {
                    let position = self.bits.short_count(self.bit_width() - 1);
                    self.with(self.bits.fitting_literal(1).shift_left(position))
                }
                #[inline]
                fn wrapping_add(self, rhs: Self) -> Self {
                    self.cut(self.bits.wrapping_add(rhs.bits))
                }
                #[inline]
                fn wrapping_sub(self, rhs: Self) -> Self {
                    self.cut(self.bits.wrapping_sub(rhs.bits))
                }
                #[inline]
                fn wrapping_mul(self, rhs: Self) -> Self {
                    self.cut(self.bits.wrapping_mul(rhs.bits))
                }
                #[inline]
                fn shift_left(self, count: u32) -> Self {
                    self.cut(self.bits.shift_left(count))
                }
                #[inline]
                fn shift_right(self, count: u32) -> Self {
                    self.with(self.bits.shift_right(count))
                }
                #[inline]
                fn rotated_left(self, count: u32) -> Self {
                    let count = count % self.bit_width();
                    self.shift_left(count) | self.shift_right(self.bit_width() - count)
                }
                #[inline]
                fn equals(self, rhs: Self) -> bool {
                    self.bits.equals(rhs.bits)
                }
                #[inline]
                fn less_than(self, rhs: Self) -> bool {
                    self.bits.less_than(rhs.bits)
                }
                #[inline]
                fn select(condition: bool, then: Self, otherwise: Self) -> Self {
                    then.with(Number::select(condition, then.bits, otherwise.bits))
                }
                #[inline]
                fn widened_to(self, other: Self) -> Self {
                    let width = self.width.max(other.width);
                    Self { width, ..self }
                }
                #[inline]
                fn at_width_of(self, like: Self) -> Self {
                    like.with(self.bits)
                }
                #[inline]
                fn shift_right_signed_by(self, count: Self) -> Self {
                    let spare_bits = self.bits.short_count(self.spare_bits());
                    let shifted = self
                        .bits
                        .shift_left(spare_bits)
                        .shift_right_signed_by(count.bits);
                    self.with(shifted.shift_right(spare_bits))
                }
                #[inline]
                fn lowest_one(self) -> Self {
                    self.with(Number::lowest_one(self.bits))
                }
                #[inline]
                fn without_lowest_one(self) -> Self {
                    self.with(self.bits.without_lowest_one())
                }
                #[inline]
                fn fill_down(self) -> Self {
                    self.with(self.bits.fill_down())
                }
                #[inline]
                fn shift_left_by(self, count: Self) -> Self {
                    self.cut(self.bits.shift_left_by(count.bits))
                }
                #[inline]
                fn shift_right_by(self, count: Self) -> Self {
                    self.with(self.bits.shift_right_by(count.bits))
                }
                #[inline]
                fn reversed(self) -> Self {
                    self.with(self.bits.reversed().shift_right(self.spare_bits()))
                }
                #[inline]
                fn bytes_swapped(self) -> Self {
                    let (bits, whole) = (self.bits, self.bit_width() / 8 * 8);
                    let swapped = bits
                        .bytes_swapped()
                        .shift_right(Number::bit_width(bits) - whole);
                    self.with(swapped | (bits & <$storage>::ALL_BITS.shift_left(whole)))
                }
                #[inline]
                fn population(self) -> Self {
                    self.with(self.bits.population())
                }
                #[inline]
                fn mul_high(self, rhs: Self) -> Self {
                    self.with(self.bits.shift_left(self.spare_bits()).mul_high(rhs.bits))
                }
                #[inline]
                fn quotient(self, divisor: Self) -> Self {
                    self.with(self.bits.quotient(divisor.bits))
                }
            }
        };
    };
    (@bitwise $word:ty, $trait:ident::$method:ident) => {
        impl $trait for $word {
            type Output = Self;
            #[inline]
            fn $method(self, rhs: Self) -> Self {
                self.widened_to(rhs).with(self.bits.$method(rhs.bits))
            }
        }
    };
}
pub(super) use run_time_word;
