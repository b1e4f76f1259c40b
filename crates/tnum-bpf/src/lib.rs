//! Decides whether a memory access that the BPF verifier rejected can really be out of bounds.
//!
//! This crate serves the `tnum` command and has no stable Rust API.
//!
//! The log is read into the path that failed (`log`). Replaying the path (`replay`) with the
//! semantics of its instructions (`isa`) gives a graph of arithmetic and facts (`graph`). Scalars,
//! and then a solver, decide the access on that graph (`judge`).
//!
//! ```
//! use tnum_bpf::{Options, Verdict, explain};
//!
//! let log = "0: (7a) *(u64 *)(r10 +0) = 1\ninvalid write to stack R10 off=0 size=8\n";
//! let explanation = explain(log.as_bytes(), Options::default())?.next().unwrap();
//! assert!(matches!(explanation.verdict, Verdict::OutOfBounds(_)));
//! # Ok::<(), tnum_bpf::Error>(())
//! ```

mod bounds;
pub mod contexts;
mod graph;
pub mod helpers;
pub mod isa;
mod judge;
mod log;
mod number;
mod replay;
mod report;
#[cfg(test)]
mod tests;

use std::io::{self, BufRead};
use std::time::Duration;

pub use report::{
    Explanation, Fix, InputValue, Knowledge, Loss, Method, Place, Proof, Suggestion, TraceRow,
    Verdict, Witness,
};

/// How much to do.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The solver's time for each rejected program.
    pub time_limit: Duration,
    /// Whether to list the path.
    pub trace: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            time_limit: Duration::from_secs(10),
            trace: false,
        }
    }
}

/// Why there is no verdict.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The input cannot be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// Nothing in the input is from the verifier.
    #[error(
        "it holds no verifier log: expected lines such as `0: (bf) r6 = r1` or \
         `processed 12 insns`, which a loader prints at log level 1 or 2"
    )]
    NoLog,
    /// The line with this number is too long.
    #[error("line {0} is longer than {limit} MiB", limit = log::MAX_LINE_BYTES >> 20)]
    LongLine(u64),
    /// The path that reaches the line with this number is too long.
    #[error("at line {0} the path has more than {limit} instructions", limit = log::MAX_STEPS)]
    LongPath(u64),
}

/// Reads a whole log, then explains each rejected program as the iterator reaches it. A log
/// with no rejection gets one explanation.
pub fn explain(
    log: impl BufRead,
    options: Options,
) -> Result<impl Iterator<Item = Explanation>, Error> {
    let attempts = log::read(log)?.into_iter();
    Ok(attempts.map(move |attempt| judge::explain(attempt, options)))
}
