//! `ruint`'s integers as words.

use core::fmt;

use ruint::Uint;
use ruint::aliases::U256;

use super::bit_vector::BitVector;
use super::kinds::{AnyWord, FixedWord, Number, Sealed};
use super::run_time::run_time_word;

impl<const BITS: usize, const LIMBS: usize> Sealed for Uint<BITS, LIMBS> {}
impl<const BITS: usize, const LIMBS: usize> AnyWord for Uint<BITS, LIMBS> {}

impl<const BITS: usize, const LIMBS: usize> FixedWord for Uint<BITS, LIMBS> {
    const NO_BITS: Self = Self::ZERO;
    const ALL_BITS: Self = Self::MAX;
}

impl<const BITS: usize, const LIMBS: usize> Number for Uint<BITS, LIMBS> {
    const MAY_EXCEED_128_BITS: bool = BITS > 128;

    #[inline]
    fn lowest_128_bits(self) -> u128 {
        two_limbs(self.as_limbs(), 0)
    }
    #[inline]
    fn lowest_position(self) -> u32 {
        self.trailing_zeros() as u32
    }
    #[inline]
    fn used_bit_count(self) -> u32 {
        self.bit_len() as u32
    }
}

impl<const BITS: usize, const LIMBS: usize> BitVector for Uint<BITS, LIMBS> {
    type Bool = bool;

    #[inline]
    fn bit_width(self) -> u32 {
        const { assert!(BITS > 0, "a tnum needs at least one bit") };
        BITS as u32
    }
    #[inline]
    fn literal(self, bits: u128) -> Self {
        Self::wrapping_from_limbs_slice(&[bits as u64, (bits >> 64) as u64])
    }
    #[inline]
    fn wrapping_add(self, rhs: Self) -> Self {
        self.wrapping_add(rhs)
    }
    #[inline]
    fn wrapping_sub(self, rhs: Self) -> Self {
        self.wrapping_sub(rhs)
    }
    fn wrapping_mul(self, rhs: Self) -> Self {
        self.wrapping_mul(rhs)
    }
    fn shift_left(self, count: u32) -> Self {
        self.wrapping_shl(count as usize)
    }
    fn shift_right(self, count: u32) -> Self {
        self.wrapping_shr(count as usize)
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
        if condition { then } else { otherwise }
    }
    #[inline]
    fn zero(self) -> Self {
        Self::ZERO
    }
    #[inline]
    fn lowest_index(self) -> Self {
        self.literal(self.lowest_position().into())
    }
    fn fill_down(self) -> Self {
        self.low_bits(self.used_bit_count())
    }
    #[inline]
    fn shift_left_by(self, count: Self) -> Self {
        self.shift_left(count.lowest_128_bits() as u32)
    }
    #[inline]
    fn shift_right_by(self, count: Self) -> Self {
        self.shift_right(count.lowest_128_bits() as u32)
    }
    fn reversed(self) -> Self {
        self.reverse_bits()
    }
    fn population(self) -> Self {
        self.literal(self.count_ones() as u128)
    }
    fn quotient(self, divisor: Self) -> Self {
        self.checked_div(divisor).unwrap_or_default()
    }

    /// Long multiplication, as `ruint`'s own widening product needs the doubled size as a constant.
    fn mul_high(self, rhs: Self) -> Self {
        let mut halves = [[0; LIMBS]; 2];
        let product = halves.as_flattened_mut();
        for (row, x) in self.into_limbs().into_iter().enumerate() {
            let mut carry = 0;
            for (limb, y) in product[row..].iter_mut().zip(rhs.into_limbs()) {
                let sum = u128::from(x) * u128::from(y) + u128::from(*limb) + carry;
                (*limb, carry) = (sum as u64, sum >> 64);
            }
            product[row + LIMBS] = carry as u64;
        }
        Self::from_limbs(core::array::from_fn(|index| {
            (two_limbs(product, BITS / 64 + index) >> (BITS % 64)) as u64
        }))
    }
}

/// Limb `index` under the next one. Limbs past the end are 0.
#[inline]
fn two_limbs(limbs: &[u64], index: usize) -> u128 {
    let limb = |index| u128::from(limbs.get(index).copied().unwrap_or(0));
    limb(index + 1) << 64 | limb(index)
}

/// A word of 1 to 256 bits, chosen at run time, for `tnum eval`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WideWord {
    bits: U256,
    width: u32,
}

impl WideWord {
    /// The greatest width.
    pub const MAX_WIDTH: u32 = U256::BITS as u32;

    /// 0 at this width; `None` unless that is from 1 to [`MAX_WIDTH`](Self::MAX_WIDTH).
    pub fn zero_of_width(width: u32) -> Option<Self> {
        let bits = U256::ZERO;
        (1..=Self::MAX_WIDTH)
            .contains(&width)
            .then_some(Self { bits, width })
    }
}

impl Sealed for WideWord {}
impl AnyWord for WideWord {}

run_time_word!(WideWord, U256, |width| width, often_fits_u64: false);

impl fmt::Display for WideWord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.bits, f)
    }
}
