//! Checks callees before their callers, and lets no verdict be stronger than those it rests on.

use std::collections::HashMap;
use std::time::Instant;

use rayon::prelude::*;

use super::catalog::REDUCTION;
use super::checker::Checker;
use super::subject::{Claim, Subject, Summary, Usage};
use super::verdict::Conclusion;
use crate::compiler::Compiled;
use crate::loss::Finding;
use crate::options::Options;
use crate::report::{Row, Status};

/// A function that was checked elsewhere, with its row for soundness.
pub(crate) struct Lemma<'a> {
    pub(crate) usage: &'a Usage,
    pub(crate) row: Row,
}

impl Subject {
    /// The members of its registers that no rule covers, though they may describe values.
    pub(crate) fn ignored_members(&self) -> impl Iterator<Item = &String> {
        self.usage.states().flat_map(|(_, layout)| &layout.ignored)
    }

    /// Whether its proofs may use another's rule.
    pub(crate) fn relies_on(&self, other: &Self) -> bool {
        let (name, calls) = (&other.lowered.name, &self.lowered.program.calls);
        other.usage.summary != Summary::Never
            && *name != self.lowered.name
            && calls.iter().any(|call| call.function == *name)
    }
}

/// The findings for each of `wanted`, which must have every subject that one of them relies on.
pub(crate) fn check_all<'a>(
    (wanted, all): (&[&'a Subject], &[&'a Subject]),
    lemmas: Vec<Lemma<'a>>,
    compiled: &Compiled,
    options: &Options,
    progress: impl Fn(&str) + Sync,
) -> HashMap<&'a str, Vec<Finding>> {
    let reduction = all
        .iter()
        .copied()
        .find(|subject| subject.lowered.name == REDUCTION);
    let (mut known, mut findings, mut waiting) = (lemmas, HashMap::new(), wanted.to_vec());
    while !waiting.is_empty() {
        let is_ready = |subject: &&Subject| !waiting.iter().any(|other| subject.relies_on(other));
        let (ready, later): (Vec<_>, _) = waiting.iter().copied().partition(is_ready);
        let callees: Vec<_> = (known.iter())
            .filter(|lemma| {
                lemma.row.status != Status::Refuted || lemma.usage.summary > Summary::IfSound
            })
            .map(|lemma| (&*lemma.row.function, lemma.usage))
            .collect();
        let check = |&subject: &&Subject| {
            let (usage, callees) = (&subject.usage, callees.clone());
            let checker = Checker {
                subject,
                usage,
                callees,
                reduction,
                compiled,
                options,
            };
            let claims = usage.claims.par_iter().with_max_len(1);
            let found: Vec<_> = claims
                .map(|claim| finding(&checker, claim, &known))
                .collect();
            progress(&subject.lowered.name);
            found
        };
        let found: Vec<_> = ready.par_iter().with_max_len(1).map(check).collect();
        for (subject, found) in ready.into_iter().zip(found) {
            if let ([only], true) = (&found[..], subject.usage.summary != Summary::Never) {
                known.push(Lemma {
                    usage: &subject.usage,
                    row: only.row.clone(),
                });
            }
            findings.insert(&*subject.lowered.name, found);
        }
        waiting = later;
    }
    findings
}

fn finding(checker: &Checker, claim: &Claim, known: &[Lemma]) -> Finding {
    let started = Instant::now();
    let mut finding = Finding::from(Row {
        op: Some(claim.op.clone()),
        ..checker.subject.blank.clone()
    });
    let row = &mut finding.row;
    match checker.decide(claim) {
        Err(reason) => (row.status, row.reason) = (Status::Unknown, Some(reason)),
        Ok(Conclusion::Refuted(loss)) => (row.status, finding.loss) = (Status::Refuted, Some(loss)),
        Ok(Conclusion::Holds(used, bounded)) => {
            let callees = || {
                known
                    .iter()
                    .map(|lemma| &lemma.row)
                    .filter(|callee| used.contains(&*callee.function))
            };
            let bounds = callees()
                .filter_map(|callee| callee.width.zip(callee.tests))
                .chain(bounded);
            if let Some(callee) =
                callees().find(|callee| !matches!(callee.status, Status::Proved | Status::Bounded))
            {
                // A callee that only waits on another passes that one's name on.
                let inherited = callee
                    .reason
                    .clone()
                    .filter(|reason| reason.starts_with(RESTS_ON));
                let verdict = if callee.status == Status::Refuted {
                    "is not"
                } else {
                    "was not shown to be"
                };
                let own = format!("{RESTS_ON} `{}` is, and that {verdict}", callee.function);
                (row.status, row.reason) = (Status::Unknown, inherited.or(Some(own)));
            } else if let Some((width, tests)) = bounds.min() {
                (row.status, row.width, row.tests) = (Status::Bounded, Some(width), Some(tests));
            } else {
                let layouts = checker.usage.states().map(|(_, layout)| layout);
                let layouts = layouts.chain(checker.usage.outputs.iter().map(|port| &port.kind));
                (row.status, row.width) =
                    (Status::Proved, layouts.map(|layout| layout.bits()).max());
            }
        }
    }
    row.seconds = started.elapsed().as_millis() as f64 / 1000.0;
    finding
}

const RESTS_ON: &str = "it is sound if";
