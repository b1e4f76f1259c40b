//! Judges one entry: a program, a global function or a timer's callback.
//!
//! There are two passes, with loops summarized and with loops unrolled, and the solver may be asked
//! about each. Their proofs must not be mixed. A pass covers the runs after an access only if it
//! has itself proved that access: where it has lost track of a pointer, it also loses the runs on
//! which that pointer is good.

use std::collections::BTreeMap;
use std::time::Duration;

use rustc_hash::FxHashSet;
use tnum_solver::{Deadline, Term};

use super::solve::{Prover, TimedOut};
use super::status::Status;
use crate::analysis::flow::analyze;
use crate::analysis::outcome::{Doubt, GaveUp, Outcome, Pass};
use crate::entry::Entry;
use crate::object::contents::Object;
use crate::rules::{self, Site};

const OUT_OF_TIME: &str = "the solver ran out of time; allow it more with --timeout";

/// The time for all accesses after an instruction that is not modelled. Few of them can be proved,
/// and the program cannot be.
const TIME_AFTER_UNMODELLED: Duration = Duration::from_secs(1);

/// A pass, and what is left of its doubts.
pub(crate) struct Judgement {
    pub(crate) outcome: Outcome,
    /// The accesses that are not proved, each with what is known of it so far.
    pub(crate) unproved: BTreeMap<Site, Status>,
}

impl Judgement {
    fn new(outcome: Outcome) -> Self {
        let out_of_time = |doubt: &Doubt| (doubt.site, Status::Undecided(OUT_OF_TIME.to_owned()));
        Self {
            unproved: outcome.doubts.iter().map(out_of_time).collect(),
            outcome,
        }
    }

    /// A fault that has happened holds whichever pass led to it.
    fn take_faults_from(&mut self, other: &Self) {
        for (&site, status) in &other.unproved {
            if matches!(status, Status::Refuted(..)) {
                self.unproved.insert(site, status.clone());
            }
        }
    }
}

pub(crate) fn judge(
    object: &Object,
    entry: &Entry,
    deadline: Deadline,
    trace: bool,
) -> Result<Judgement, GaveUp> {
    let pass = |pass, deadline| analyze(object, entry, pass, deadline, trace).map(Judgement::new);
    let share = |parts| Deadline::after(deadline.remaining() / parts);

    let mut summarized = pass(Pass::Summarize, deadline)?;
    let may_gain = !summarized.outcome.summaries.is_empty() && !summarized.unproved.is_empty();
    let Some(Ok(mut unrolled)) = may_gain.then(|| pass(Pass::Unroll, share(3))) else {
        settle(object, entry, &mut summarized, deadline);
        return Ok(summarized);
    };
    if unrolled.unproved.is_empty() {
        return Ok(unrolled);
    }
    settle(object, entry, &mut summarized, share(3));
    if summarized.unproved.is_empty() {
        return Ok(summarized);
    }
    unrolled.take_faults_from(&summarized);
    settle(object, entry, &mut unrolled, deadline);
    summarized.take_faults_from(&unrolled);
    Ok(if unrolled.unproved.len() <= summarized.unproved.len() {
        unrolled
    } else {
        summarized
    })
}

fn settle(object: &Object, entry: &Entry, judgement: &mut Judgement, deadline: Deadline) {
    let (outcome, open) = (&judgement.outcome, &mut judgement.unproved);
    // In the order of the analysis, so that each proof can use those before it.
    let mut listed = FxHashSet::default();
    let is_open = |doubt: &Doubt| {
        matches!(open.get(&doubt.site), Some(Status::Undecided(_))) && listed.insert(doubt.site)
    };
    let mut doubts: Vec<_> = outcome.doubts.iter().copied().filter(is_open).collect();
    if doubts.is_empty() {
        return;
    }
    Term::scope(|| {
        let mut prover = Prover::new(object, entry, outcome);
        let mut after_unmodelled = None;
        // A hard question must not keep the easy ones from being asked.
        for limit in [deadline.remaining() / 8, Duration::MAX] {
            doubts.retain(|doubt| {
                let mut limit = limit.min(deadline.remaining());
                let culprit = doubt
                    .follows
                    .filter(|&pc| open.contains_key(&Site { pc, argument: None }));
                let reason = culprit.and_then(|pc| rules::unmodelled(object, object.slot(pc)));
                if reason.is_some() {
                    let start = || Deadline::after(TIME_AFTER_UNMODELLED);
                    limit = limit.min(after_unmodelled.get_or_insert_with(start).remaining());
                }
                let answer = if limit.is_zero() {
                    Err(TimedOut)
                } else {
                    prover.decide(doubt.site, Deadline::after(limit))
                };
                let is_left = answer.is_err();
                match answer.unwrap_or_else(|TimedOut| {
                    Some(Status::Undecided(reason.unwrap_or(OUT_OF_TIME.to_owned())))
                }) {
                    Some(status) => open.insert(doubt.site, status),
                    None => open.remove(&doubt.site),
                };
                is_left
            });
        }
    });
}
