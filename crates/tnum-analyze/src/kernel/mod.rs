//! The kernel's side of a program: what it is started with, and what it may do with each pointer.
//!
//! A rule is stated once, on regions and constant offsets. The analysis asks it about each case of a
//! value, and the machine about the value that it has. A rule that allows something returns what
//! that rests on, and the report's assumptions are made from those.

pub(crate) mod access;
pub(crate) mod argument;
pub(crate) mod facts;
pub(crate) mod field;
mod hook;
pub(crate) mod lifetime;
pub(crate) mod result;
mod scene;
pub(crate) mod start;

pub(crate) use scene::{Given, Scene};
