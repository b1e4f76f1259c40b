//! The numbers that a program computes, as a graph of arithmetic.
//!
//! One graph serves both the fixed point and the solver. Each node has a [`Register`] that holds
//! wherever the node is used, and each path narrows those with what its branches have shown. The
//! solver gets the same nodes as terms, so it needs no second account of memory or of helpers.
//!
//! [`Register`]: tnum::Register

mod facts;
pub(crate) mod lower;
mod narrow;
pub(crate) mod nodes;
pub(crate) mod path;
mod simplify;
