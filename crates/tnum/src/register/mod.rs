//! A 64-bit value together with its low half. The logic is in `crate::ranges`.

mod operators;
mod parse;
mod set;
mod text;

pub use set::Register;
