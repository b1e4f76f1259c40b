//! Proves that the programs of a BPF object file keep their memory accesses in bounds.
//!
//! This crate serves the `tnum` command and has no stable Rust API.
//!
//! The file is read as a loader would read it (`object`, `btf`). An abstract interpreter
//! (`analysis`) turns each program into a graph of arithmetic with ranges, which settle
//! most accesses. A solver decides the rest (`decide`), and what it finds is called a fault only
//! after it has happened on a concrete machine (`machine`). Those two ask `kernel` what a pointer may
//! be used for, and what a call that has a `contract` takes and gives.

mod analysis;
mod analyzer;
mod assumed;
mod assumptions;
mod btf;
mod bytes;
mod contract;
mod decide;
mod entry;
mod error;
mod finding;
mod kernel;
mod machine;
mod object;
mod pointer;
mod region;
mod report;
mod rules;
mod ruling;
#[cfg(test)]
mod tests;
mod trace;

pub use analyzer::{Analyzer, Options};
pub use btf::kernel::Kernel;
pub use btf::types::Btf;
pub use error::Error;
pub use object::contents::{Object, Program};
pub use object::read::MAX_FILE_SIZE;
pub use report::{Diagnosis, Finding, Input, Place, Report, TraceRow, Verdict};
pub use tnum_model::contexts::ProgramType;
