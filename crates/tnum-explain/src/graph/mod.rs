//! A path as pure arithmetic: every value is a node over the path's inputs, and every branch is
//! a fact about nodes. Each node has a [`tnum::Register`], which the facts narrow as they arrive.
//!
//! This is not the solver's graph of terms, for three reasons. A path may have millions of nodes,
//! of which a question needs a few, and only those become terms. Its operators are BPF's, so that
//! they run on `Register` too, which settles most questions with no solver. And its rewrites use
//! what the facts have shown so far, as in undoing a division by a constant, whereas the rewrites
//! of terms must hold for all values. Rewrites of that second kind are left to the terms.

mod facts;
mod simplify;
mod store;

pub(crate) use facts::{Condition, Expression, Fact, Input, Node, Origin, Run};
pub(crate) use store::Graph;
