//! One check of a file, from its text to the report.

use std::ptr;

use crate::compiler::{Compiler, Reading};
use crate::error::Error;
use crate::job::Job;
use crate::loss::{Finding, Report};
use crate::options::{Options, Request, Source};
use crate::plan;
use crate::ranges::{self, REDUCTION};
use crate::report::Row;
use crate::verify::{self, Setup};

/// The largest file that [`check`] takes.
pub const MAX_SOURCE_BYTES: usize = 4 << 20;

/// The parser recurses as deep as the limits on a function allow. Only what is used gets mapped.
const STACK_BYTES: usize = 512 << 20;

/// The rows of [`examine`], for the basic options.
pub fn check(
    source: &Source,
    options: &Options,
    progress: impl Fn(&str, usize) + Sync,
) -> Result<Vec<Row>, Error> {
    let report = examine(source, &options.clone().into(), &progress)?;
    Ok(report.findings.into_iter().map(|it| it.row).collect())
}

/// Checks a file's functions, **compiling and running them** as it does so.
///
/// `progress` hears of each function that is done, and of how many there are.
pub fn examine(
    source: &Source,
    request: &Request,
    progress: &(dyn Fn(&str, usize) + Sync),
) -> Result<Report, Error> {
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
    let reading = match ranges::is_range_logic(&String::from_utf8_lossy(source.text)) {
        true => Reading::Partial,
        false => Reading::Whole,
    };
    let mut compiler = Compiler::new(source.name, &request.options)?;
    let preprocessed = compiler.preprocess(source, reading)?;
    let options = &Options {
        signed_wraps: request.options.signed_wraps
            || preprocessed.is_kernel_code && !request.traps_overflow,
        ..request.options.clone()
    };
    let plan = with_deep_stack(|| plan::plan(source.name, preprocessed, reading, request))??;
    let functions = Vec::from_iter(plan.subjects().map(|subject| &subject.lowered));
    let setup = Setup {
        compiled: &compiler.compile(&plan.text, &functions, options.signed_wraps)?,
        options,
        reduction: plan.subjects().find(|it| it.lowered.name == REDUCTION),
        widens: request.widens,
        asks_optimality: reading == Reading::Whole,
    };
    let is_needed =
        |it: &&_| (plan.shown()).any(|shown| ptr::eq(shown, *it) || shown.relies_on(it));
    let needed = Vec::from_iter(plan.subjects().filter(is_needed));
    let count = needed.len();
    let found = verify::check_all(needed, &setup, &|function| progress(function, count));
    let findings = plan.jobs.iter().flat_map(|job| match job {
        Job::Skipped(row) => vec![Finding::from(row.clone())],
        Job::Ready(subject) => found[&*subject.lowered.name].clone(),
    });
    Ok(Report {
        findings: findings.collect(),
        warnings: plan.warnings.clone(),
    })
}

pub(crate) fn with_deep_stack<T: Send>(job: impl FnOnce() -> T + Send) -> Result<T, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, job)?;
        Ok(thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
