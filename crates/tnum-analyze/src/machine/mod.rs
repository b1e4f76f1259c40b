//! A machine that runs a program on numbers, and checks each access as it happens.
//!
//! Nothing is called `unsafe` until it has gone wrong here. The machine shares the meaning of
//! instructions and the rules in `kernel/` with the analysis, and none of its reasoning, so the
//! tests also use it to check that analysis.

mod access;
mod argument;
mod call;
mod cpu;
pub(crate) mod execute;
mod field;
mod helper;
pub(crate) mod memory;
pub(crate) mod record;
mod result;
