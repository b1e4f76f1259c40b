//! Words that keep a width, chosen at run time, in the low bits of a fixed integer.

/// Makes a word of a struct with the fields `bits`, a `$storage` with zeros above the width, and
/// `width`. The closure reads the width as a number. The attribute goes on each method that
/// computes with the bits.
macro_rules! run_time_word {
    (
        #[$inlining:meta] $word:ty, $storage:ty, |$width:ident| $bit_width:expr,
        often_fits_u64: $often_fits_u64:literal
    ) => {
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

                #[$inlining]
                fn cut(self, bits: $storage) -> Self {
                    self.with(bits.without_highest(self.spare_bits()))
                }
            }

    run_time_word!(@bitwise #[$inlining] $word, BitAnd::bitand);
    run_time_word!(@bitwise #[$inlining] $word, BitOr::bitor);
    run_time_word!(@bitwise #[$inlining] $word, BitXor::bitxor);

            impl Not for $word {
                type Output = Self;
                #[$inlining]
                fn not(self) -> Self {
                    self.cut(!self.bits)
                }
            }

            impl Number for $word {
                const OFTEN_FITS_U64: bool = $often_fits_u64;
                const MAY_EXCEED_128_BITS: bool = <$storage>::MAY_EXCEED_128_BITS;

                run_time_word! { @on_storage #[$inlining]
                    literal(bits: u128) => cut(bits);
                    repeating(pattern: u128) => cut(pattern);
                    wrapping_add(rhs: Self) => cut(rhs.bits);
                    wrapping_sub(rhs: Self) => cut(rhs.bits);
                    wrapping_mul(rhs: Self) => cut(rhs.bits);
                    shift_left(count: u32) => cut(count);
                    shift_left_by(count: Self) => cut(count.bits);
                    fitting_literal(bits: u64) => with(bits);
                    quotient(divisor: Self) => with(divisor.bits);
                    shift_right(count: u32) => with(count);
                    shift_right_by(count: Self) => with(count.bits);
                    lowest_one() => with();
                    without_lowest_one() => with();
                    fill_down() => with();
                    population() => with();
                }

                #[$inlining]
                fn lowest_128_bits(self) -> u128 {
                    self.bits.lowest_128_bits()
                }
                #[$inlining]
                fn lowest_position(self) -> u32 {
                    self.bits.lowest_position().min(self.bit_width())
                }
                #[$inlining]
                fn used_bit_count(self) -> u32 {
                    self.bits.used_bit_count()
                }
                #[inline]
                fn bit_width(self) -> u32 {
                    let $width = self.width;
                    $bit_width
                }
                #[$inlining]
                fn sign_bit(self) -> Self {
                    let position = self.bits.short_count(self.bit_width() - 1);
                    self.with(self.bits.fitting_literal(1).shift_left(position))
                }
                #[$inlining]
                fn rotated_left(self, count: u32) -> Self {
                    let count = count % self.bit_width();
                    self.shift_left(count) | self.shift_right(self.bit_width() - count)
                }
                #[$inlining]
                fn equals(self, rhs: Self) -> bool {
                    self.bits.equals(rhs.bits)
                }
                #[$inlining]
                fn less_than(self, rhs: Self) -> bool {
                    self.bits.less_than(rhs.bits)
                }
                #[$inlining]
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
                #[$inlining]
                fn shift_right_signed_by(self, count: Self) -> Self {
                    let spare_bits = self.bits.short_count(self.spare_bits());
                    let shifted = self
                        .bits
                        .shift_left(spare_bits)
                        .shift_right_signed_by(count.bits);
                    self.with(shifted.shift_right(spare_bits))
                }
                #[$inlining]
                fn reversed(self) -> Self {
                    self.with(self.bits.reversed().shift_right(self.spare_bits()))
                }
                #[$inlining]
                fn bytes_swapped(self) -> Self {
                    let (bits, whole) = (self.bits, self.bit_width() / 8 * 8);
                    let swapped = bits
                        .bytes_swapped()
                        .shift_right(Number::bit_width(bits) - whole);
                    self.with(swapped | (bits & <$storage>::ALL_BITS.shift_left(whole)))
                }
                #[$inlining]
                fn mul_high(self, rhs: Self) -> Self {
                    self.with(self.bits.shift_left(self.spare_bits()).mul_high(rhs.bits))
                }
            }
        };
    };
    // Each calls the storage's method of its name, and hands the result to `cut` or `with`.
    (
        @on_storage #[$inlining:meta]
        $($name:ident($($parameter:ident: $type:ty)?) => $fit:ident($($argument:expr)?);)+
    ) => {$(
        #[$inlining]
        fn $name(self $(, $parameter: $type)?) -> Self {
            self.$fit(Number::$name(self.bits $(, $argument)?))
        }
    )+};
    (@bitwise #[$inlining:meta] $word:ty, $trait:ident::$method:ident) => {
        impl $trait for $word {
            type Output = Self;
            #[$inlining]
            fn $method(self, rhs: Self) -> Self {
                self.widened_to(rhs).with(self.bits.$method(rhs.bits))
            }
        }
    };
}
pub(super) use run_time_word;
