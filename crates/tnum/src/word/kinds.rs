//! The traits that sort words by what they can do.

use core::fmt::Debug;
use core::hash::Hash;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::bit_vector::BitVector;

/// Every integer that a [`Tnum`](crate::Tnum) can describe: each [`Word`], and with the `ruint`
/// feature `ruint::Uint` of any size.
///
/// Use it as a bound, to write code for every width. It is sealed. Its supertraits `Number` and
/// `BitVector` serve the operators and the prover: their methods and constants are not public API,
/// and any release may change them.
pub trait AnyWord:
    Number
    + Sealed
    + Eq
    + Ord
    + Hash
    + Debug
    + Send
    + Sync
    + Unpin
    + UnwindSafe
    + RefUnwindSafe
    + 'static
{
}

/// The words of up to 128 bits: `u8` to `u128`, and [`DynWord`](crate::DynWord).
///
/// Use it as a bound in place of [`AnyWord`] where you need `Into<u128>`, or a
/// [`Scalar`](crate::Scalar). The methods of its supertraits `Number` and `BitVector` are not
/// public API.
pub trait Word: AnyWord + Into<u128> {}

/// The words whose type fixes their width: each [`Primitive`], and `ruint::Uint`.
pub trait FixedWord: AnyWord + Default {
    #[doc(hidden)]
    const NO_BITS: Self;
    #[doc(hidden)]
    const ALL_BITS: Self;
}

/// The machine integers: `u8`, `u16`, `u32`, `u64` and `u128`.
pub trait Primitive: Word + FixedWord {}

/// A word whose bits can be seen, unlike a term's. Not public API.
pub trait Number: BitVector<Bool = bool> {
    /// Whether a word of this type can have more than 128 bits.
    const MAY_EXCEED_128_BITS: bool = false;

    /// The lowest 128 bits.
    fn lowest_128_bits(self) -> u128;

    /// The position of the lowest set bit; the width for 0.
    fn lowest_position(self) -> u32;

    /// The number of bits up to and including the highest set one.
    #[inline]
    fn used_bit_count(self) -> u32 {
        self.fill_down().population().lowest_128_bits() as u32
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

pub trait Sealed {}
