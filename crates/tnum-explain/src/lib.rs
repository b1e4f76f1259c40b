//! Explains why the BPF verifier rejected a program, and whether it was right to.
//!
//! This crate serves the `tnum` command and has no stable Rust API.
//!
//! A log is read into the path that failed (`log`). Replaying it
//! (`replay`) gives a graph of its values, and facts about them. Known bits and ranges, and then
//! a solver, decide on that graph whether any input follows the path and leaves the object
//! (`judge`). What needs no replay is in `advice`.
//!
//! ```
//! use tnum_explain::{Options, Verdict, explain};
//!
//! let log = "0: (7a) *(u64 *)(r10 +0) = 1\ninvalid write to stack R10 off=0 size=8\n";
//! let explanation = explain(log.as_bytes(), Options::default())?.next().unwrap();
//! assert!(matches!(explanation.verdict, Verdict::OutOfBounds(_)));
//! # Ok::<(), tnum_explain::Error>(())
//! ```

mod advice;
mod error;
mod finding;
mod judge;
mod log;
mod options;
mod replay;
mod report;
#[cfg(test)]
mod tests;
mod words;

use std::io::BufRead;

pub use error::Error;
pub use options::Options;
pub use report::{
    Clue, Diagnosis, Explanation, InputValue, Knowledge, Loss, Method, Place, Proof, Suggestion,
    TraceRow, Verdict, Witness,
};
pub use tnum_model::advice::{Advice, Fix};

/// Reads a whole log, then diagnoses each rejected program as the iterator reaches it. A log
/// with no rejection gets one diagnosis.
pub fn diagnose(
    log: impl BufRead,
    options: Options,
) -> Result<impl Iterator<Item = Diagnosis>, Error> {
    let attempts = log::read(log)?.into_iter();
    Ok(attempts.map(move |attempt| judge::diagnose(attempt, options)))
}

/// As [`diagnose`], with the verdicts alone.
pub fn explain(
    log: impl BufRead,
    options: Options,
) -> Result<impl Iterator<Item = Explanation>, Error> {
    Ok(diagnose(log, options)?.map(|diagnosis| diagnosis.explanation))
}
