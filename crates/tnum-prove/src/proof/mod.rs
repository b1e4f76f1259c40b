//! Proofs of the operator table's claims.

mod attempt;
mod exhaustive;
mod induction;
mod job;
mod obligation;
mod observations;
mod operator;
mod reach;
mod replay;
mod report;
#[cfg(test)]
mod tests;
mod witnesses;

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use tnum::Width;
use tnum::internal::Op;

pub use job::Job;
pub use observations::{Example, Observation, observations};
pub use replay::{Counterexample, Fault};
pub use report::{Claim, Method, Outcome, Property, Row};

use crate::{Solver, SolverError};

/// How to prove.
#[derive(Clone, Debug)]
pub struct Options {
    /// The width for every operator, in place of each one's default.
    pub width: Option<Width>,
    /// Whether to ask only the direct query for soundness, with no other method and no optimality.
    pub direct_only: bool,
    /// The time limit of each row.
    pub timeout: Duration,
    /// What decides the queries.
    pub solver: Solver,
    /// An existing folder in which to write each query as SMT-LIB 2.
    pub emit_smt: Option<PathBuf>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            width: None,
            direct_only: false,
            timeout: Duration::from_secs(120),
            solver: Solver::default(),
            emit_smt: None,
        }
    }
}

/// Why proving stopped.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The solver gave no answer.
    #[error(transparent)]
    Solver(#[from] SolverError),
    /// A query could not be written out.
    #[error("cannot write {path:?}: {cause}")]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

/// Proves the claims of `ops` one after another on this thread, so that their times compare.
///
/// To use more threads, run the jobs of [`Job::plan`].
///
/// ```
/// use tnum::{Width, internal::Op};
/// use tnum_prove::{Options, Outcome, prove};
///
/// let options = Options { width: Width::new(8), ..Options::default() };
/// let rows = prove(&[Op::Add], &options).unwrap();
/// assert!(rows.iter().all(|row| row.outcome == Outcome::Proved));
/// ```
pub fn prove(ops: &[Op], options: &Options) -> Result<Vec<Row>, Error> {
    let mut rows = Vec::new();
    for job in Job::plan(ops, options) {
        rows.extend(job.run(options)?);
    }
    Ok(rows)
}
