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
    BitVector<Bool = bool> + Sealed + Eq + Ord + Hash + Debug + Into<u128> + Send + Sync + 'static
{
}

/// The words whose type fixes their width: `u8`, `u16`, `u32`, `u64` and `u128`.
pub trait Primitive: Word + Default {}

pub trait Sealed {}
