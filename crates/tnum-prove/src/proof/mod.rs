//! Proofs of the operator table's claims.

mod attempt;
mod counterexample;
mod exhaustive;
mod induction;
mod input;
mod job;
mod obligation;
mod observations;
mod operator;
mod options;
mod reach;
mod replay;
mod report;
mod sets;
mod statements;
#[cfg(test)]
mod tests;
mod witnesses;

use tnum::internal::Op;

pub(crate) use attempt::write_new;
pub use counterexample::{Counterexample, Fault};
pub use job::Job;
pub use observations::{Example, Observation, observations};
pub use options::{Error, Options};
pub use report::{Claim, Method, Outcome, Property, Row};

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
