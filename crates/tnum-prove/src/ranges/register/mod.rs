//! The lemmas about `Register`, in the manner of those about `Scalar`.

mod arcs;
mod branches;
mod operators;
mod parts;
mod state;

pub(super) use arcs::*;
pub(super) use branches::*;
pub(super) use operators::*;
pub(super) use parts::*;
pub(super) use state::*;
