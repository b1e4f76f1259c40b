//! The abstract interpreter.
//!
//! It walks a function's blocks in order and merges states where paths meet. Calls are followed.
//! A loop is either unrolled, or run from an invariant that is widened until it holds. Each access
//! that the ranges do not settle is left as a condition on the graph, for the solver.

mod access;
mod argument;
mod call;
mod env;
mod executor;
mod field;
pub(crate) mod flow;
mod helper;
mod invariant;
mod memory;
mod merge;
mod opaque;
mod order;
pub(crate) mod outcome;
mod result;
mod stack;
mod state;
mod step;
mod value;
