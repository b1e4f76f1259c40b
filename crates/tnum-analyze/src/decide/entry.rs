//! Judges one entry: a program, a global function or a timer's callback.
//!
//! Each pass of the analysis covers all runs, so an access is safe once any step has proved it. The
//! steps go from cheap to dear: ranges with loops summarized, ranges with loops unrolled, and then
//! the solver on each of those two graphs.

use std::collections::BTreeMap;
use std::time::Duration;

use rustc_hash::FxHashSet;
use tnum_solver::{Deadline, Term};

use super::solve::{Prover, TimedOut};
use super::status::Status;
use crate::analysis::flow::analyze;
use crate::analysis::outcome::{Doubt, GaveUp, Outcome, Pass};
use crate::object::contents::Object;
use crate::region::Entry;
use crate::rules::{self, Site};

const OUT_OF_TIME: &str = "the solver ran out of time; allow it more with --timeout";

/// The time for all accesses after an instruction that is not modelled. Few of them can be proved,
/// and the program cannot be.
const TIME_AFTER_UNMODELLED: Duration = Duration::from_secs(1);

/// The accesses that are not proved, each with what is known of it so far.
type Open = BTreeMap<Site, Status>;

pub(crate) struct Judgement {
    /// The first pass.
    pub(crate) outcome: Outcome,
    pub(crate) unproved: Open,
}

pub(crate) fn judge(
    object: &Object,
    entry: &Entry,
    deadline: Deadline,
    trace: bool,
) -> Result<Judgement, GaveUp> {
    let outcome = analyze(object, entry, Pass::Summarize, deadline, trace)?;
    let out_of_time = |doubt: &Doubt| (doubt.site, Status::Undecided(OUT_OF_TIME.to_owned()));
    let mut open: Open = outcome.doubts.iter().map(out_of_time).collect();
    let share = |parts| Deadline::after(deadline.remaining() / parts);
    let unrolled = (!outcome.summaries.is_empty() && !open.is_empty())
        .then(|| analyze(object, entry, Pass::Unroll, share(3), false).ok())
        .flatten();
    if let Some(unrolled) = &unrolled {
        let doubted: FxHashSet<_> = unrolled.doubts.iter().map(|doubt| doubt.site).collect();
        open.retain(|site, _| doubted.contains(site));
    }
    solve(
        object,
        entry,
        &outcome,
        &mut open,
        if unrolled.is_some() {
            share(2)
        } else {
            deadline
        },
    );
    if let Some(unrolled) = &unrolled {
        solve(object, entry, unrolled, &mut open, deadline);
    }
    Ok(Judgement {
        outcome,
        unproved: open,
    })
}

fn solve(object: &Object, entry: &Entry, outcome: &Outcome, open: &mut Open, deadline: Deadline) {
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
                    limit = limit.min(
                        after_unmodelled
                            .get_or_insert_with(|| Deadline::after(TIME_AFTER_UNMODELLED))
                            .remaining(),
                    );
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
