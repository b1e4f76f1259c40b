//! A tnum together with an unsigned and a signed range. The logic is in `crate::ranges`.

mod arithmetic;
mod bits;
mod branch;
mod cast;
mod overloads;
pub(crate) mod parse;
#[cfg(feature = "serde")]
mod serde;
mod set;
mod shift;
pub(crate) mod text;

pub use set::Scalar;
pub(crate) use shift::Counts;
