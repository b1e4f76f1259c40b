//! Tests of the terms, the solvers and the proofs.

mod terms;
