//! What a call asks and promises, in one form for helpers, kfuncs and global functions.
//!
//! A contract lists what it accepts. `kernel/` says whether a value is one of those things.

mod builtin;
pub(crate) mod helpers;
pub(crate) mod kfuncs;
pub(crate) mod table;
mod terms;

pub(crate) use terms::*;
