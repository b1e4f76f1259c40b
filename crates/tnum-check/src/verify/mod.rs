//! Decides whether one tnum operator is sound, and whether it is optimal.

mod checker;
mod counterexample;
mod drawing;
mod induction;
mod long_multiplication;
mod precision;
mod proof;
mod soundness;
mod testing;

pub(crate) use checker::Checker;
