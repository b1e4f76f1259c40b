//! One check of a file, from its text to the report.

use rayon::prelude::*;

use crate::compiler::{Compiler, Reading};
use crate::error::Error;
use crate::job::Job;
use crate::loss::{Finding, Report};
use crate::options::{Options, Request, Source};
use crate::plan::{self, PRODUCT};
use crate::ranges::{self, Lemma};
use crate::report::Row;
use crate::verify::Checker;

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
    Ok(report
        .findings
        .into_iter()
        .map(|finding| finding.row)
        .collect())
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
    let jobs: Vec<_> = plan.jobs.iter().chain(&plan.helpers).collect();
    let functions: Vec<_> = jobs.iter().filter_map(|job| job.lowered()).collect();
    let compiled = compiler.compile(&plan.text, &functions, options.signed_wraps)?;

    let shown: Vec<_> = plan.jobs.iter().filter_map(Job::subject).collect();
    let all: Vec<_> = jobs.iter().filter_map(|job| job.subject()).collect();
    let mut needed = all.clone();
    needed.retain(|&subject| {
        shown
            .iter()
            .any(|&wanted| std::ptr::eq(wanted, subject) || wanted.relies_on(subject))
    });
    let count = jobs.len() - all.len() + needed.len();
    let progress = |function: &str| progress(function, count);

    let check_operator = |job: &&Job| {
        let rows = match job {
            Job::Ranges(_) => return Vec::new(),
            Job::Skipped(row) => vec![row.clone()],
            Job::Operator(operator) => Checker {
                function: &operator.lowered,
                interface: &operator.interface,
                specification: &operator.specification,
                native: compiled.function(&operator.lowered.name),
                options,
                widens: request.widens,
            }
            .rows(&operator.blank, reading == Reading::Whole),
        };
        progress(&job.row().function);
        rows
    };
    let rows: Vec<_> = jobs
        .par_iter()
        .with_max_len(1)
        .map(check_operator)
        .collect();
    let product = jobs.iter().zip(&rows).find_map(|(job, rows)| match job {
        Job::Operator(operator)
            if operator.lowered.name == PRODUCT && operator.specification.is_product() =>
        {
            Some((ranges::product_usage(&operator.interface)?, rows[0].clone()))
        }
        _ => None,
    });
    let lemmas = product.iter().map(|(usage, row)| Lemma {
        usage,
        row: row.clone(),
    });
    let mut of_ranges = ranges::check_all(
        (&needed, &all),
        lemmas.collect(),
        &compiled,
        options,
        progress,
    );
    let findings = plan.jobs.iter().zip(rows).flat_map(|(job, rows)| {
        let found = of_ranges.remove(&*job.row().function).unwrap_or_default();
        rows.into_iter().map(Finding::from).chain(found)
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
