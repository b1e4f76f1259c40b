//! A word whose width is chosen at run time.

use core::fmt;

use super::kinds::{AnyWord, Word};
use super::run_time::run_time_word;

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
/// `+` and `-` take a literal, as in `a + 1`, and cut it to the width of the tnum. For the other
/// operators, make a constant with [`constant_like`](crate::Tnum::constant_like).
///
/// ```
/// use tnum::{DynWord, Tnum, Width};
///
/// let width = Width::new(5).unwrap();
/// let a = Tnum::parse_with_width("0b1x0x1", width).unwrap();
/// let two = Tnum::constant(DynWord::wrapping(2, width));
/// assert_eq!((a * two).to_string(), "0bx0x10");
/// assert_eq!(a + 2, a + two);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
// Aligned like a `u128`, it would take 32 bytes and not 24.
#[repr(Rust, packed(8))]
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

    /// The low `width` bits of `value` in two's complement.
    #[inline]
    pub const fn wrapping_signed(value: i128, width: Width) -> Self {
        Self::wrapping(value as u128, width)
    }

    /// The value, unsigned.
    #[inline]
    pub const fn get(self) -> u128 {
        self.bits
    }

    /// The value, read as two's complement.
    #[inline]
    pub const fn get_signed(self) -> i128 {
        let spare_bits = 128 - self.width.get();
        ((self.bits << spare_bits) as i128) >> spare_bits
    }

    /// The width.
    #[inline]
    pub const fn width(self) -> Width {
        self.width
    }
}

impl From<DynWord> for u128 {
    #[inline]
    fn from(word: DynWord) -> Self {
        word.bits
    }
}

impl AnyWord for DynWord {}
impl Word for DynWord {}

run_time_word!(#[inline] DynWord, u128, |width| width.get(), often_fits_u64: true);

/// The value, unsigned and without the width.
impl fmt::Display for DynWord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.get(), f)
    }
}

impl fmt::Binary for DynWord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Binary::fmt(&self.get(), f)
    }
}

impl fmt::LowerHex for DynWord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::LowerHex::fmt(&self.get(), f)
    }
}

impl fmt::UpperHex for DynWord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::UpperHex::fmt(&self.get(), f)
    }
}
