//! The words that a tnum can be made of.

#[cfg(feature = "ruint")]
mod big;
mod bit_vector;
mod condition;
mod double;
mod dynamic;
mod integer;
mod kinds;
mod number;
mod primitive;
mod run_time;
mod short;

#[cfg(feature = "ruint")]
pub use big::WideWord;
pub(crate) use bit_vector::choice_of_fields;
pub use bit_vector::{BitVector, Choice};
pub use condition::Condition;
pub(crate) use double::Double;
pub use dynamic::{DynWord, Width};
pub use kinds::{AnyWord, FixedWord, Primitive, Word};
pub(crate) use short::Short;
