//! The logic of [`Scalar`](crate::Scalar) and [`Register`](crate::Register), written so that the
//! prover can run it on terms. The public types only pair up widths and call it.
//!
//! Among numbers of one sign the signed and the unsigned order agree. So two ranges together are
//! one interval of non-negative numbers and one of negative numbers, and operators work on those
//! *halves*. They are quick because they compute bounds that are members of the result's tnum,
//! which leaves nothing to reduce.
//!
//! Values this large must be inlined to stay in registers. Debug builds skip that for the larger
//! functions, where it would multiply the time to compile.

mod arithmetic;
mod bitwise;
mod branch;
mod cast;
mod half;
mod maybe;
mod product;
mod reduction;
mod register;
mod shift;
mod split;

pub use arithmetic::Divide;
pub use branch::assume;
pub use cast::LowPart;
pub use half::Half;
pub(crate) use maybe::word_by_word;
pub use maybe::{Join, Maybe};
pub use product::Ranges;
pub use register::{Arc, Gap, Parts, State};
