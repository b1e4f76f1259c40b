//! The lemmas about `Scalar`. Each function here returns what the shipped one of its name does,
//! and first goes through the same calls, so that their lemmas are at hand.

mod bitwise;
mod branches;
mod halves;
mod linear;
mod reduction;
mod shifts;

pub(super) use bitwise::half_complement;
pub(super) use branches::*;
pub(super) use halves::*;
pub(super) use linear::*;
pub(super) use reduction::*;
pub(super) use shifts::*;
