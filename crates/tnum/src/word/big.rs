//! `ruint`'s integers as words.

use core::array::from_fn;
use core::fmt;

use ruint::Uint;
use ruint::aliases::U256;

use super::integer::integer_methods;
use super::kinds::{AnyWord, FixedWord};
use super::number::{Fixed, Number};
use super::run_time::run_time_word;

impl<const BITS: usize, const LIMBS: usize> AnyWord for Uint<BITS, LIMBS> {}
impl<const BITS: usize, const LIMBS: usize> FixedWord for Uint<BITS, LIMBS> {}

impl<const BITS: usize, const LIMBS: usize> Fixed for Uint<BITS, LIMBS> {
    const NO_BITS: Self = Self::ZERO;
    const ALL_BITS: Self = Self::MAX;

    /// Limb by limb, which is much faster than a shift of the whole.
    #[inline]
    fn without_highest(self, count: u32) -> Self {
        let cleared = |index: usize| (64 * (index + 1)).saturating_sub(BITS - count as usize);
        let kept = from_fn(|index| u64::MAX.unbounded_shr(cleared(index) as u32));
        self & Self::from_limbs(kept)
    }
}

impl<const BITS: usize, const LIMBS: usize> Number for Uint<BITS, LIMBS> {
    const MAY_EXCEED_128_BITS: bool = BITS > 128;

    integer_methods!();

    #[inline]
    fn lowest_128_bits(self) -> u128 {
        two_limbs(self.as_limbs(), 0)
    }
    #[inline]
    fn literal(self, bits: u128) -> Self {
        Self::wrapping_from_limbs_slice(&[bits as u64, (bits >> 64) as u64])
    }
    #[inline]
    fn repeating(self, pattern: u128) -> Self {
        let limbs: [u64; LIMBS] = from_fn(|index| (pattern >> (index % 2 * 64)) as u64);
        Self::wrapping_from_limbs_slice(&limbs)
    }
    fn shift_left(self, count: u32) -> Self {
        self.wrapping_shl(count as usize)
    }
    fn shift_right(self, count: u32) -> Self {
        self.wrapping_shr(count as usize)
    }
    fn shift_right_signed_by(self, count: Self) -> Self {
        self.arithmetic_shr(count.lowest_128_bits() as usize)
    }
    #[inline]
    fn select(condition: bool, then: Self, otherwise: Self) -> Self {
        if condition { then } else { otherwise }
    }
    fn fill_down(self) -> Self {
        !Self::MAX.shift_left(self.used_bit_count())
    }

    /// Reverses the whole bytes bit by bit, and then each byte again.
    fn bytes_swapped(self) -> Self {
        let limbs = self.reverse_bits().wrapping_shr(BITS % 8).into_limbs();
        let swapped = Self::from_limbs(limbs.map(|limb| limb.reverse_bits().swap_bytes()));
        swapped | (self & Self::MAX.wrapping_shl(BITS / 8 * 8))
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
        Self::from_limbs(from_fn(|index| {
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

impl AnyWord for WideWord {}

// Inlined, 256-bit arithmetic takes far longer to compile than `eval` takes to call it.
run_time_word!(#[inline(never)] WideWord, U256, |width| width, often_fits_u64: false);

impl fmt::Display for WideWord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.bits, f)
    }
}
