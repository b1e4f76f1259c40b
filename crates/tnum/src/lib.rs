//! Tristate numbers: integers whose bits are each 0, 1 or unknown.

#![no_std]
#![forbid(unsafe_code)]

mod word;

pub use word::{DynWord, Primitive, Width, Word};

/// What the prover and the `tnum` command need. Not public API: any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::word::{BitVector, Choice, Condition};
}
