//! Verification of tnum operators written in C.
//!
//! This crate serves the `tnum` command and has no stable Rust API.
//!
//! A file is preprocessed by the system's compiler (`compiler`) and parsed (`syntax`). Each
//! function with a `contract` is turned into a small `program` (`lower`), which one `machine` runs
//! on numbers or on a solver's terms. `verify` asks the solver, and holds every answer against the
//! compiled file.

mod compiler;
mod contract;
#[cfg(test)]
mod differential;
mod error;
mod lower;
mod machine;
mod plan;
mod program;
mod report;
mod syntax;
mod verify;

use std::path::{Path, PathBuf};
use std::time::Duration;

use rayon::prelude::*;

pub use contract::Contract;
pub use error::{Error, Location};
pub use report::{
    Counterexample, Datum, Hex, Input, Misbehaviour, Precision, Property, Replay, Row, Status,
};

use compiler::Compiler;
use verify::Checker;

/// The largest file that [`check`] takes.
pub const MAX_SOURCE_BYTES: usize = 4 << 20;

/// The parser recurses as deep as the limits on a function allow. Only what is used gets mapped.
const STACK_BYTES: usize = 512 << 20;

/// A C file.
pub struct Source<'a> {
    /// How messages name it.
    pub name: &'a str,
    /// Its contents.
    pub text: &'a [u8],
    /// Where its headers are looked for. `None` is the current folder.
    pub folder: Option<&'a Path>,
}

/// How to check.
#[derive(Clone, Debug)]
pub struct Options {
    /// The compiler's command, with any arguments after spaces.
    pub compiler: String,
    /// As for the compiler's `-I`.
    pub include_folders: Vec<PathBuf>,
    /// As for the compiler's `-D`.
    pub defines: Vec<String>,
    /// Functions, and what each is to be checked against.
    pub mappings: Vec<(String, Contract)>,
    /// The functions to check, or none for all.
    pub only: Vec<String>,
    /// The widest inputs to prove where the full width is out of reach. At least 1.
    pub narrow_width: u32,
    /// The solver's time for one attempt at a proof.
    pub timeout: Duration,
    /// Whether signed overflow wraps, as under `-fwrapv`.
    pub signed_wraps: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            compiler: "cc".to_owned(),
            include_folders: Vec::new(),
            defines: Vec::new(),
            mappings: Vec::new(),
            only: Vec::new(),
            narrow_width: 6,
            timeout: Duration::from_secs(20),
            signed_wraps: false,
        }
    }
}

/// Checks a file's functions, **compiling and running them** as it does so.
///
/// The rows are in the order of the file. `progress` hears of each function that is done, and
/// of how many there are.
pub fn check(
    source: &Source,
    options: &Options,
    progress: impl Fn(&str, usize) + Sync,
) -> Result<Vec<Row>, Error> {
    if source.text.len() > MAX_SOURCE_BYTES {
        return Err(Error::Input(format!(
            "{} is over {} MiB",
            source.name,
            MAX_SOURCE_BYTES >> 20
        )));
    }
    if source.text.contains(&0) {
        return Err(Error::Input(format!(
            "{} is no C source: it has a zero byte",
            source.name
        )));
    }
    let compiler = Compiler::new(source.name, options)?;
    let text = compiler.preprocess(source)?;
    let jobs = with_deep_stack(|| plan::plan(source.name, &text, options))??;

    let runnable: Vec<_> = jobs.iter().filter_map(|job| job.work.as_ref()).collect();
    let interfaces: Vec<_> = runnable
        .iter()
        .map(|(function, _)| &function.interface)
        .collect();
    let compiled = compiler.compile(&text, &interfaces)?;
    let rows = jobs.par_iter().with_max_len(1).flat_map_iter(|job| {
        let rows = match &job.work {
            None => vec![job.blank.clone()],
            Some((function, specification)) => Checker {
                function,
                specification,
                native: compiled.function(&function.interface.name),
                options,
            }
            .rows(&job.blank),
        };
        progress(&job.blank.function, jobs.len());
        rows
    });
    Ok(rows.collect())
}

fn with_deep_stack<T: Send>(job: impl FnOnce() -> T + Send) -> Result<T, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, job)?;
        Ok(thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
