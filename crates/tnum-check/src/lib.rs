//! Verification of tnum operators and of the kernel's range logic, written in C.
//!
//! This crate serves the `tnum` command and has no stable Rust API.
//!
//! A file is preprocessed by the system's compiler (`compiler`) and parsed (`syntax`). Each
//! operator with a `contract`, and each function on the kernel's `ranges`, gets `rules` and is
//! turned into a small `program` (`lower`). One `machine` runs that on numbers or on a solver's
//! terms. `verify` tests and proves the rules, and holds every answer against the compiled file.

mod compiler;
mod contract;
#[cfg(test)]
mod differential;
mod error;
mod fields;
mod interface;
mod job;
mod layout;
mod loss;
mod lower;
mod machine;
mod options;
mod plan;
mod program;
mod random;
mod ranges;
mod report;
mod rules;
mod session;
mod syntax;
mod verify;

pub use contract::Contract;
pub use error::{Error, Location};
pub use fields::Fields;
pub use loss::{Argument, Finding, Loss, Outcome, Pair, Report, Set, Warning};
pub use options::{Options, Request, Source};
pub use report::{
    Counterexample, Datum, Hex, Input, Misbehaviour, Precision, Property, Replay, Row, Status,
};
pub use session::{MAX_SOURCE_BYTES, check, examine};
