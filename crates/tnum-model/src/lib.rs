//! What a BPF program means, for `tnum explain` and `tnum analyze`.
//!
//! [`isa`], [`helpers`] and [`contexts`] describe instructions and the kernel's side of a program.
//! The hidden modules serve the two tools alone, and may change in any release:
//!
//! | module | holds |
//! |---|---|
//! | `graph` | a program's values, their simplification, and their terms for the solver |
//! | `call` | what a helper does, worked out from its contract |
//! | `memory` | where objects lie |
//! | `finding`, `advice` | what a tool tells its user |

#[doc(hidden)]
pub mod advice;
#[doc(hidden)]
pub mod call;
pub mod contexts;
#[doc(hidden)]
pub mod finding;
#[doc(hidden)]
pub mod graph;
pub mod helpers;
pub mod isa;
#[doc(hidden)]
pub mod memory;
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod words;
