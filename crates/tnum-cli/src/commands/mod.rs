//! The subcommands: arguments and presentation.

mod analyze;
mod bench;
mod check;
mod compare;
mod completions;
mod eval;
mod explain;
mod prove;
mod reproduce;

use std::ffi::OsString;

use anyhow::Result;
use clap::Subcommand;

use crate::output::Status;

#[derive(Subcommand)]
pub enum Command {
    Eval(eval::Args),
    Prove(prove::Args),
    Check(check::Args),
    Explain(explain::Args),
    Analyze(analyze::Args),
    Compare(compare::Args),
    Bench(bench::Args),
    Reproduce(reproduce::Args),
    Completions(completions::Args),
}

/// The program's arguments, ready to be parsed.
pub fn arguments() -> Vec<OsString> {
    let arguments = std::env::args_os();
    match std::env::args_os().nth(1) {
        Some(command) if command == "eval" => arguments.map(eval::shielded).collect(),
        _ => arguments.collect(),
    }
}

impl Command {
    /// The status where the reader leaves early. Verdicts that were never given are no pass.
    pub fn status_if_cut_short(&self) -> Status {
        match self {
            Self::Prove(_) | Self::Check(_) | Self::Analyze(_) => Status::Undecided,
            _ => Status::Done,
        }
    }

    pub fn run(self) -> Result<Status> {
        match self {
            Self::Eval(args) => eval::run(args),
            Self::Prove(args) => prove::run(args),
            Self::Check(args) => check::run(args),
            Self::Explain(args) => explain::run(args),
            Self::Analyze(args) => analyze::run(args),
            Self::Compare(args) => compare::run(args),
            Self::Bench(args) => bench::run(args),
            Self::Reproduce(args) => reproduce::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}
