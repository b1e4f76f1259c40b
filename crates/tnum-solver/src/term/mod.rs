//! Symbolic words.

mod build;
mod handle;
mod model;
mod node;
mod simplify;
mod store;
mod sums;
mod walk;
mod word;

pub use handle::Term;
pub use model::Model;
pub(crate) use node::{Binary, Node};
pub(crate) use store::variable_name;
pub use store::within_budget;
