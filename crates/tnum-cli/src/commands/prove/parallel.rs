//! Runs the jobs on several threads, and reports their rows in order as they become known.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::ProgressBar;
use tnum_prove::{Error, Job, Options, Row, Solver};

use crate::output;

/// A job's place in the plan, and how it ended.
type Finished = (usize, Result<Vec<Row>, Error>);

pub(super) fn run(
    jobs: Vec<Job>,
    options: &Options,
    threads: usize,
    report: impl FnMut(&Row) -> Result<()>,
) -> Result<()> {
    let queue = Arc::new(Mutex::new(jobs.clone().into_iter().enumerate()));
    let (sender, receiver) = mpsc::channel();
    let mut workers = Vec::new();
    for _ in 0..threads.min(jobs.len()) {
        let (queue, sender, options) = (queue.clone(), sender.clone(), options.clone());
        let take = move || queue.lock().ok()?.next();
        // Sending fails once the reporter has stopped on an error.
        let work = move || {
            while let Some((index, job)) = take()
                && sender.send((index, job.run(&options))).is_ok()
            {}
        };
        workers.push((thread::Builder::new().spawn(work)).context("cannot start a thread")?);
    }
    drop(sender);

    let progress = output::progress(jobs.len() as u64);
    progress.enable_steady_tick(Duration::from_millis(200));
    let result = report_in_order(&jobs, receiver, &progress, report);
    progress.finish_and_clear();

    // After an error or a closed pipe, wait only for what could leave a process or half a file.
    if options.solver != Solver::Cadical || options.emit_smt.is_some() {
        workers.into_iter().for_each(|worker| drop(worker.join()));
    }
    result
}

fn report_in_order(
    jobs: &[Job],
    receiver: mpsc::Receiver<Finished>,
    progress: &ProgressBar,
    mut report: impl FnMut(&Row) -> Result<()>,
) -> Result<()> {
    let mut finished = BTreeMap::new();
    for (index, job) in jobs.iter().enumerate() {
        progress.set_message(job.op().name());
        let rows = loop {
            if let Some(rows) = finished.remove(&index) {
                break rows;
            }
            let crashed = || format!("the proof of `{}` crashed", job.op());
            let (done, rows) = receiver.recv().ok().with_context(crashed)?;
            finished.insert(done, rows?);
            progress.inc(1);
        };
        progress.suspend(|| rows.iter().try_for_each(&mut report))?;
    }
    Ok(())
}
