//! Proofs that the operators of `Scalar` and `Register` are sound.
//!
//! One query over a whole operator is out of a solver's reach at 64 bits, so each function that
//! it calls gets a lemma. `lemma` holds the rules of that game, `operation` the claims, and
//! `sets` and `concrete` what those mean: these must be right. `scalar`, `register` and `nonlinear`
//! say which lemmas to use, and a mistake in that makes a proof fail.

mod concrete;
mod job;
mod lemma;
mod nonlinear;
mod numbers;
mod operation;
mod public;
mod register;
mod scalar;
mod sets;
mod table;
#[cfg(test)]
mod tests;

pub use job::{Counterexample, Outcome, Prover, Row};
pub use table::{Claim, Method, Operator};
