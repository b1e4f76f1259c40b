//! A word whose width is chosen at run time.

use core::fmt;
use core::ops::{BitAnd, BitOr, BitXor, Not};

use super::{BitVector, Number, Sealed, Word};

/// A number of bits from 1 to 128.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Width(u8);

impl Width {
    /// The greatest width, 128.
    pub const MAX: Self = Self(128);

    /// Returns `None` unless `bits` is from 1 to 128.
    #[inline]
    pub const fn new(bits: u32) -> Option<Self> {
        match bits {
            1..=128 => Some(Self(bits as u8)),
            _ => None,
        }
    }

    /// The number of bits.
    #[inline]
    pub const fn get(self) -> u32 {
        self.0 as u32
    }
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// An unsigned integer whose width, 1 to 128 bits, is chosen at run time.
///
/// Where two tnums of different widths meet in one operator, the narrower is zero-extended.
///
/// ```
/// use tnum::{DynWord, Tnum, Width};
///
/// let width = Width::new(5).unwrap();
/// let a = Tnum::parse_with_width("0b1x0x1", width).unwrap();
/// let two = Tnum::constant(DynWord::wrapping(2, width));
/// assert_eq!((a * two).to_string(), "0bx0x10");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DynWord {
    bits: u128,
    width: Width,
}

impl DynWord {
    /// Returns `None` where `bits` does not fit the width.
    #[inline]
    pub const fn new(bits: u128, width: Width) -> Option<Self> {
        let word = Self::wrapping(bits, width);
        if word.bits == bits { Some(word) } else { None }
    }

    /// The low `width` bits of `bits`.
    #[inline]
    pub const fn wrapping(bits: u128, width: Width) -> Self {
        let bits = bits & (u128::MAX >> (128 - width.get()));
        Self { bits, width }
    }

    /// The value, unsigned.
    #[inline]
    pub const fn get(self) -> u128 {
        self.bits
    }

    /// The value, read as two's complement.
    #[inline]
    pub const fn get_signed(self) -> i128 {
        ((self.bits << self.spare_bits()) as i128) >> self.spare_bits()
    }

    /// The width.
    #[inline]
    pub const fn width(self) -> Width {
        self.width
    }

    #[inline]
    const fn spare_bits(self) -> u32 {
        128 - self.width.get()
    }

    /// For results that cannot exceed the width.
    #[inline]
    fn with(self, bits: u128) -> Self {
        Self { bits, ..self }
    }
}

impl From<DynWord> for u128 {
    #[inline]
    fn from(word: DynWord) -> Self {
        word.bits
    }
}

macro_rules! bitwise {
    ($trait:ident, $method:ident) => {
        impl $trait for DynWord {
            type Output = Self;
            #[inline]
            fn $method(self, rhs: Self) -> Self {
                self.widened_to(rhs).with(self.bits.$method(rhs.bits))
            }
        }
    };
}

bitwise!(BitAnd, bitand);
bitwise!(BitOr, bitor);
bitwise!(BitXor, bitxor);

impl Not for DynWord {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        self.literal(!self.bits)
    }
}

impl Sealed for DynWord {}
impl Word for DynWord {}

impl Number for DynWord {
    #[inline]
    fn lowest_position(self) -> u32 {
        self.bits.trailing_zeros().min(self.width.get())
    }
}

impl BitVector for DynWord {
    type Bool = bool;

    #[inline]
    fn bit_width(self) -> u32 {
        self.width.get()
    }
    #[inline]
    fn literal(self, bits: u128) -> Self {
        Self::wrapping(bits, self.width)
    }
    #[inline]
    fn wrapping_add(self, rhs: Self) -> Self {
        self.literal(self.bits.wrapping_add(rhs.bits))
    }
    #[inline]
    fn wrapping_sub(self, rhs: Self) -> Self {
        self.literal(self.bits.wrapping_sub(rhs.bits))
    }
    #[inline]
    fn wrapping_mul(self, rhs: Self) -> Self {
        self.literal(self.bits.wrapping_mul(rhs.bits))
    }
    #[inline]
    fn shift_left(self, count: u32) -> Self {
        self.literal(self.bits.unbounded_shl(count))
    }
    #[inline]
    fn shift_right(self, count: u32) -> Self {
        self.with(self.bits.unbounded_shr(count))
    }
    #[inline]
    fn equals(self, rhs: Self) -> bool {
        self.bits == rhs.bits
    }
    #[inline]
    fn less_than(self, rhs: Self) -> bool {
        self.bits < rhs.bits
    }
    #[inline]
    fn select(condition: bool, then: Self, otherwise: Self) -> Self {
        if condition { then } else { otherwise }
    }
    #[inline]
    fn widened_to(self, other: Self) -> Self {
        let width = self.width.max(other.width);
        Self { width, ..self }
    }
    #[inline]
    fn fill_down(self) -> Self {
        self.with(self.bits.fill_down())
    }
    #[inline]
    fn shift_left_by(self, count: Self) -> Self {
        self.shift_left(count.bits as u32)
    }
    #[inline]
    fn shift_right_by(self, count: Self) -> Self {
        self.shift_right(count.bits as u32)
    }
    #[inline]
    fn reversed(self) -> Self {
        self.with(self.bits.reverse_bits() >> self.spare_bits())
    }
    #[inline]
    fn population(self) -> Self {
        self.with(self.bits.population())
    }
    #[inline]
    fn mul_high(self, rhs: Self) -> Self {
        self.with((self.bits << self.spare_bits()).mul_high(rhs.bits))
    }
    #[inline]
    fn quotient(self, divisor: Self) -> Self {
        self.with(self.bits.quotient(divisor.bits))
    }
}
