//! Solver proofs of the tnum operators.
