//! Solver proofs of the tnum operators.
//!
//! This crate serves the `tnum` command and has no stable Rust API.
//!
//! The operators are written against a trait that [`Term`] implements, so running one on terms
//! gives a formula for its logic. [`prove`] asks a solver about those formulas. What numbers do in
//! their own way is only tested; [`BitVector`](tnum::internal::BitVector) lists that.
//!
//! Release builds leave this crate unoptimized, as its time is spent in `tnum-solver` and `tnum`.
//! A hot loop belongs in one of those.

mod proof;
pub mod ranges;

pub use proof::{
    Claim, Counterexample, Error, Example, Fault, Job, Method, Observation, Options, Outcome,
    Property, Row, observations, prove,
};
// These were released under this crate's name.
pub use tnum_solver::{Answer, Model, Solver, SolverError, Term, smt_script};
