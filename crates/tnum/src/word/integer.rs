//! What the machine integers and `ruint`'s have in common.

/// The methods of [`Number`](super::number::Number) for a type that has those of Rust's integers.
/// `ruint` counts bits in a `usize`, hence the casts.
macro_rules! integer_methods {
    () => {
        #[inline]
        fn bit_width(self) -> u32 {
            const { assert!(Self::BITS > 0, "a tnum needs at least one bit") };
            Self::BITS as u32
        }
        #[inline]
        fn lowest_position(self) -> u32 {
            self.trailing_zeros() as u32
        }
        #[inline]
        fn used_bit_count(self) -> u32 {
            (Self::BITS - self.leading_zeros()) as u32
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
        fn quotient(self, divisor: Self) -> Self {
            self.checked_div(divisor).unwrap_or_default()
        }
        #[inline]
        fn rotated_left(self, count: u32) -> Self {
            self.rotate_left(count as _)
        }
        #[inline]
        fn shift_left_by(self, count: Self) -> Self {
            self.wrapping_shl(count.lowest_128_bits() as _)
        }
        #[inline]
        fn shift_right_by(self, count: Self) -> Self {
            self.wrapping_shr(count.lowest_128_bits() as _)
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
        fn reversed(self) -> Self {
            self.reverse_bits()
        }
        #[inline]
        fn population(self) -> Self {
            self.literal(self.count_ones() as u128)
        }
    };
}
pub(super) use integer_methods;
