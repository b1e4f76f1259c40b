//! Settles what the ranges leave open, with the solver and the concrete machine.

pub(crate) mod entry;
mod solve;
pub(crate) mod status;
mod witness;
