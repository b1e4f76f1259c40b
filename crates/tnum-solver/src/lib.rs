//! Symbolic words, and the solvers that decide questions about them.
//!
//! This crate serves the `tnum` command and has no stable Rust API.
//!
//! A [`Term`] is a word of symbols. It implements the trait that the operators are written
//! against, so running an operator on terms gives a formula for its logic.
//!
//! ```
//! use std::time::Duration;
//! use tnum::internal::BitVector;
//! use tnum_solver::{Answer, Solver, Term};
//!
//! Term::scope(|| {
//!     let x = Term::variable("x", 8);
//!     let is_inverse = x.wrapping_mul(x.literal(3)).equals(x.one());
//!     match Solver::Cadical.solve(&[is_inverse], Duration::from_secs(60)) {
//!         Ok(Answer::Sat(model)) => assert_eq!(model.evaluate(x), 171),
//!         other => panic!("{other:?}"),
//!     }
//! });
//! ```

mod deadline;
#[doc(hidden)]
pub mod precompiled;
mod solve;
mod term;

pub use deadline::Deadline;
pub use solve::{Answer, Session, Solver, SolverError, gate_count, refutation, smt_script};
pub use term::{Model, Term, within_budget};
