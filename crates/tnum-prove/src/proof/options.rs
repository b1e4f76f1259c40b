//! How to prove, and what can stop it.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use tnum::Width;
use tnum_solver::{Deadline, Solver, SolverError};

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

impl Options {
    /// Why a query with this deadline got no answer.
    pub(crate) fn why_unknown(&self, deadline: Deadline) -> String {
        if deadline.has_passed() {
            format!("no answer in {} s", self.timeout.as_secs_f64())
        } else if self.solver == Solver::Cadical {
            "the query is too large; try a narrower width".to_owned()
        } else {
            "the query is too large, or the solver gave up".to_owned()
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
