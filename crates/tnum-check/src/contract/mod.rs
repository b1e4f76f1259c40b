//! What a function must do: its inputs, and which answers are sound and optimal for them.

mod case;
mod kernel;
mod names;
mod specification;

pub(crate) use case::{Case, Operand, Returns};
pub use names::Contract;
pub(crate) use specification::{Answer, Specification};
