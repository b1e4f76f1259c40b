//! The words that a tnum can be made of.

mod bit_vector;
mod choice;
mod double;
mod dynamic;
mod primitive;

use core::fmt::Debug;
use core::hash::Hash;

pub use bit_vector::BitVector;
pub use choice::{Choice, Condition};
pub(crate) use double::Double;
pub use dynamic::{DynWord, Width};

/// The integers that a [`Tnum`](crate::Tnum) can describe: `u8` to `u128`, and [`DynWord`].
///
/// Use it as a bound, to write code for every width. It is sealed. Its supertrait `BitVector`
/// lets the prover run the operators on symbols; the methods of that trait are not public API.
pub trait Word:
    Number + Sealed + Eq + Ord + Hash + Debug + Into<u128> + Send + Sync + 'static
{
}

/// The words whose type fixes their width: `u8`, `u16`, `u32`, `u64` and `u128`.
pub trait Primitive: Word + Default {}

/// A word whose bits can be seen, unlike a term's. Tuned operators need one.
pub trait Number: BitVector<Bool = bool> {
    /// The position of the lowest set bit; the width for 0.
    fn lowest_position(self) -> u32;

    /// Returns a count that is less than the width as it is, in a way that shows the compiler
    /// that a shift by it needs no check.
    #[inline(always)]
    fn short_count(self, count: u32) -> u32 {
        count & (self.bit_width().next_power_of_two() - 1)
    }
}

pub trait Sealed {}
