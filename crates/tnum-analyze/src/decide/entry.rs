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
use crate::analysis::outcome::{GaveUp, Outcome, Pass};
use crate::object::contents::Object;
use crate::region::Entry;
use crate::rules::Site;

const OUT_OF_TIME: &str = "the solver ran out of time; allow it more with --timeout";

/// The accesses that are not proved, each with what is known of it so far.
type Open = BTreeMap<Site, Option<Status>>;

pub(crate) struct Judgement {
    /// The first pass.
    pub(crate) outcome: Outcome,
    pub(crate) unproved: Vec<(Site, Status)>,
}

pub(crate) fn judge(
    object: &Object,
    entry: &Entry,
    deadline: Deadline,
    trace: bool,
) -> Result<Judgement, GaveUp> {
    let outcome = analyze(object, entry, Pass::Summarize, deadline, trace)?;
    let mut open: Open = outcome
        .doubts
        .iter()
        .map(|&(site, _)| (site, None))
        .collect();
    let share = |parts| Deadline::after(deadline.remaining() / parts);
    let unrolled = (outcome.summarized.is_some() && !open.is_empty())
        .then(|| analyze(object, entry, Pass::Unroll, share(3), false).ok())
        .flatten();
    if let Some(unrolled) = &unrolled {
        let doubted: FxHashSet<_> = unrolled.doubts.iter().map(|&(site, _)| site).collect();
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
    let settled = |(site, status): (Site, Option<Status>)| {
        (
            site,
            status.unwrap_or(Status::Undecided(OUT_OF_TIME.to_owned())),
        )
    };
    Ok(Judgement {
        outcome,
        unproved: open.into_iter().map(settled).collect(),
    })
}

fn solve(object: &Object, entry: &Entry, outcome: &Outcome, open: &mut Open, deadline: Deadline) {
    // In the order of the analysis, so that each proof can use those before it.
    let mut listed = FxHashSet::default();
    let is_open = |site: &Site| {
        matches!(open.get(site), Some(None | Some(Status::Undecided(_)))) && listed.insert(*site)
    };
    let mut sites: Vec<_> = outcome
        .doubts
        .iter()
        .map(|&(site, _)| site)
        .filter(is_open)
        .collect();
    if sites.is_empty() {
        return;
    }
    Term::scope(|| {
        let mut prover = Prover::new(object, entry, outcome);
        // A hard question must not keep the easy ones from being asked.
        for limit in [deadline.remaining() / 8, Duration::MAX] {
            sites.retain(|&site| {
                let limit = Deadline::after(limit.min(deadline.remaining()));
                match if limit.has_passed() {
                    Err(TimedOut)
                } else {
                    prover.decide(site, limit)
                } {
                    Ok(None) => drop(open.remove(&site)),
                    Ok(status) => drop(open.insert(site, status)),
                    Err(TimedOut) => {
                        open.insert(site, None);
                        return true;
                    }
                }
                false
            });
        }
    });
}
