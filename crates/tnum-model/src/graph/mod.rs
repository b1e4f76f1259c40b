//! The numbers that a program computes, as a graph of arithmetic.
//!
//! Each node of a [`Graph`] has a [`tnum::Register`] that holds wherever the node is used. A [`Path`]
//! builds nodes, simplifies them, and narrows their ranges with what its branches have shown. That
//! settles most questions. For the rest, [`Terms`] gives the same nodes to the solver.
//!
//! The solver's own terms would not do in place of nodes. A program may have millions of values, of
//! which a question needs a few, and a rewrite here may rest on what a path knows.

mod division;
mod facts;
mod lower;
mod narrow;
mod nodes;
mod path;
mod simplify;
#[cfg(test)]
mod tests;
mod walk;

pub use lower::Terms;
pub use nodes::{Expression, Graph, Node};
pub use path::Path;
pub use walk::Run;
