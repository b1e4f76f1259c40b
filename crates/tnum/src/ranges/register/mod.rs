//! A word together with its low half, and with one run of numbers that it cannot be.

mod arc;
mod gap;
mod operators;
mod parts;
mod state;

pub use arc::Arc;
pub use gap::Gap;
pub use parts::Parts;
pub use state::State;
