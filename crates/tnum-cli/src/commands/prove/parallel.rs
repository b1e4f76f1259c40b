//! Runs the jobs on several threads, and reports their rows in order as they become known.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::ProgressBar;
use tnum_prove::{Error, Job, Options, Solver, Term, ranges};

use super::plan::{Plan, Row};
use crate::output;

/// A job's place in the plan, and how it ended.
type Finished = (usize, Result<Vec<Row>, Error>);

/// What one thread takes on at a time.
enum Task {
    Tnum(Job),
    /// These share their lemmas, which belong to one thread.
    Ranges(Vec<ranges::Claim>),
}

impl Task {
    /// False once the reporter has stopped on an error.
    fn run(self, place: usize, options: &Options, sender: &mpsc::Sender<Finished>) -> bool {
        match self {
            Self::Tnum(job) => {
                let rows = job
                    .run(options)
                    .map(|rows| rows.into_iter().map(Row::from).collect());
                sender.send((place, rows)).is_ok()
            }
            Self::Ranges(claims) => Term::scope(|| {
                let prover = ranges::Prover::default();
                (place..).zip(claims).all(|(place, claim)| {
                    let rows = prover.prove(claim, options).map(|row| vec![row.into()]);
                    sender.send((place, rows)).is_ok()
                })
            }),
        }
    }
}

pub(super) fn run(
    Plan { jobs, claims }: Plan,
    options: &Options,
    threads: usize,
    report: impl FnMut(&Row) -> Result<()>,
) -> Result<()> {
    let of_tnums = jobs.iter().map(|job| job.op().to_string());
    let names: Vec<_> = of_tnums
        .chain(claims.iter().map(|claim| claim.operator.to_string()))
        .collect();
    let mut tasks: Vec<_> = jobs.into_iter().map(Task::Tnum).enumerate().collect();
    // The longest task starts at once, if that leaves a thread for the rows above it.
    let start = if threads > 1 { 0 } else { tasks.len() };
    tasks.insert(start, (tasks.len(), Task::Ranges(claims)));

    let threads = threads.min(tasks.len());
    let queue = Arc::new(Mutex::new(tasks.into_iter()));
    let (sender, receiver) = mpsc::channel();
    let mut workers = Vec::new();
    for _ in 0..threads {
        let (queue, sender, options) = (queue.clone(), sender.clone(), options.clone());
        let take = move || queue.lock().ok()?.next();
        let work = move || {
            while let Some((place, task)) = take()
                && task.run(place, &options, &sender)
            {}
        };
        workers.push((thread::Builder::new().spawn(work)).context("cannot start a thread")?);
    }
    drop(sender);

    let progress = output::progress(names.len() as u64);
    progress.enable_steady_tick(Duration::from_millis(200));
    let result = report_in_order(&names, receiver, &progress, report);
    progress.finish_and_clear();

    // After an error or a closed pipe, wait only for what could leave a process or half a file.
    if options.solver != Solver::Cadical || options.emit_smt.is_some() {
        workers.into_iter().for_each(|worker| drop(worker.join()));
    }
    result
}

fn report_in_order(
    names: &[String],
    receiver: mpsc::Receiver<Finished>,
    progress: &ProgressBar,
    mut report: impl FnMut(&Row) -> Result<()>,
) -> Result<()> {
    let mut finished = BTreeMap::new();
    for (index, name) in names.iter().enumerate() {
        progress.set_message(name.clone());
        let rows = loop {
            if let Some(rows) = finished.remove(&index) {
                break rows;
            }
            let crashed = || format!("the proof of `{name}` crashed");
            let (done, rows) = receiver.recv().ok().with_context(crashed)?;
            finished.insert(done, rows?);
            progress.inc(1);
        };
        progress.suspend(|| rows.iter().try_for_each(&mut report))?;
    }
    Ok(())
}
