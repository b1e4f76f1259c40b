//! The traits that sort words by what they can do.

#![expect(
    private_bounds,
    reason = "private supertraits keep their names from users"
)]

use core::fmt::Debug;
use core::hash::Hash;
use core::ops::{BitAnd, BitOr, BitXor, Not};
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::number::{Fixed, Number};

/// Every integer that a [`Tnum`](crate::Tnum) can describe: each [`Word`], and with the `ruint`
/// feature `ruint::Uint` of any size.
///
/// Use it as a bound, to write code for every width. It is sealed, and adds no name of its own to
/// your code: its supertrait `Number` is private.
pub trait AnyWord:
    Number
    + Copy
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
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
/// [`Scalar`](crate::Scalar).
pub trait Word: AnyWord + Into<u128> {}

/// The words whose type fixes their width: each [`Primitive`], and `ruint::Uint`.
pub trait FixedWord: AnyWord + Fixed + Default {}

/// The machine integers: `u8`, `u16`, `u32`, `u64` and `u128`.
pub trait Primitive: Word + FixedWord {}
