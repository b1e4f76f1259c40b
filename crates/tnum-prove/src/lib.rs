//! Solver proofs of the tnum operators.
//!
//! This crate serves the `tnum` command and has no stable Rust API.
//!
//! The operators are written against a trait that [`Term`] implements, so running one on terms
//! gives a formula for the code that ships. [`prove`] asks a solver about those formulas.

mod proof;
pub mod ranges;

pub use proof::{
    Claim, Counterexample, Error, Example, Fault, Job, Method, Observation, Options, Outcome,
    Property, Row, observations, prove,
};
// These were released under this crate's name.
pub use tnum_solver::{Answer, Model, Solver, SolverError, Term, smt_script};
