//! Turns a parsed function into a [`Program`](crate::program::Program), by C's rules for types and evaluation.
//!
//! The compiler has accepted the file, so nothing here checks that it is valid C. Whatever has no
//! exact model is refused.

mod access;
mod builtins;
mod calls;
mod declarations;
mod entry;
mod expressions;
mod frame;
mod jumps;
mod kind;
mod lowerer;
mod memory;
mod operators;
mod pointers;
mod statements;
mod types;
mod value;

pub(crate) use entry::{Entry, Lowered, Parameter, Signature, signature, structure_named};
pub(crate) use kind::{Field, Structure, Type};
