//! Decides whether conditions can hold together.

mod blast;
mod circuit;
mod embedded;
mod external;
mod query;
mod session;
mod smt;
mod solver;

pub use embedded::gate_count;
pub use query::refutation;
pub use session::Session;
pub use smt::smt_script;
pub use solver::{Answer, Solver, SolverError};
