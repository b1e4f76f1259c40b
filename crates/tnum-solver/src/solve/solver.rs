//! The solvers, and what they can reply.

use std::process::ExitStatus;
use std::{fmt, io};

use crate::term::Model;

/// What decides a query.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Solver {
    /// The SAT solver that is linked in, under this crate's bit-blaster.
    #[default]
    Cadical,
    /// The `z3` on the `PATH`.
    Z3,
    /// The `cvc5` on the `PATH`.
    Cvc5,
}

/// Whether some conditions can hold together.
#[derive(Clone, Debug)]
pub enum Answer {
    /// They can, and evaluation has confirmed that they do under this model.
    Sat(Model),
    /// They cannot.
    Unsat,
    /// Time ran out, or the query needs more than 8 million gates.
    Unknown,
}

/// Why a solver gave no answer.
#[derive(Debug, thiserror::Error)]
pub enum SolverError {
    /// Its program is not installed.
    #[error("`{0}` is not on the PATH: install it, or use the built-in solver, `cadical`")]
    Missing(Solver),
    /// Its program or files could not be used.
    #[error("cannot run `{solver}`: {cause}")]
    Io {
        /// Which solver.
        solver: Solver,
        /// What the system said.
        cause: io::Error,
    },
    /// It crashed, or printed something else.
    #[error("`{solver}` ended without an answer ({status}); it said {said:?}")]
    NoAnswer {
        /// Which solver.
        solver: Solver,
        /// How it ended.
        status: ExitStatus,
        /// The first line that it printed.
        said: String,
    },
    /// Its model fails the query.
    #[error("`{0}` gave values that do not satisfy the query")]
    WrongModel(Solver),
}

impl Solver {
    /// Every solver.
    pub const ALL: [Self; 3] = [Self::Cadical, Self::Z3, Self::Cvc5];

    /// The name on the command line, which is also that of an external solver's program.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cadical => "cadical",
            Self::Z3 => "z3",
            Self::Cvc5 => "cvc5",
        }
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
