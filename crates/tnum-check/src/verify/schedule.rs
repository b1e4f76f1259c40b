//! Checks callees before their callers.

use std::collections::HashMap;
use std::time::Instant;

use rayon::prelude::*;

use super::checker::{Checker, Lemma, Setup};
use super::domain::Domain;
use super::on_ranges::OnRanges;
use super::on_tnums::OnTnums;
use crate::loss::Finding;
use crate::report::{Property, Status};
use crate::rules::{Subject, Summary};

/// The findings for each of `waiting`, which must have every subject that one of them relies on.
/// `done` hears of each as soon as its findings are final.
pub(crate) fn check_all<'a>(
    mut waiting: Vec<&'a Subject>,
    setup: &Setup,
    done: &(dyn Fn(&str) + Sync),
) -> HashMap<&'a str, Vec<Finding>> {
    let (mut known, mut findings) = (Vec::new(), HashMap::new());
    while !waiting.is_empty() {
        let is_ready = |subject: &&Subject| !waiting.iter().any(|other| subject.relies_on(other));
        let (ready, later): (Vec<_>, _) = waiting.iter().copied().partition(is_ready);
        let check = |subject: &&Subject| {
            let found = check(subject, &known, setup);
            done(&subject.lowered.name);
            found
        };
        let found: Vec<_> = ready.par_iter().with_max_len(1).map(check).collect();
        for (subject, found) in ready.into_iter().zip(found) {
            if subject.usage.claims.len() == 1 {
                let row = found[0].row.clone();
                known.push(Lemma { subject, row });
            }
            findings.insert(&*subject.lowered.name, found);
        }
        waiting = later;
    }
    findings
}

fn check(subject: &Subject, known: &[Lemma], setup: &Setup) -> Vec<Finding> {
    let stands_in = |lemma: &&Lemma| {
        subject.relies_on(lemma.subject)
            && (lemma.row.status != Status::Refuted
                || lemma.subject.usage.summary > Summary::IfSound)
    };
    let (usage, callees) = (
        &subject.usage,
        &Vec::from_iter(known.iter().filter(stands_in)),
    );
    let of_claim = |claim| {
        findings(&Checker {
            subject,
            usage,
            claim,
            callees,
            setup,
        })
    };
    let claims = usage.claims.par_iter().with_max_len(1);
    claims.map(of_claim).collect::<Vec<_>>().concat()
}

/// One for soundness, and for a sound operator on tnums one for optimality.
fn findings(checker: &Checker) -> Vec<Finding> {
    let on_tnums = (checker.usage.on_tnums.as_ref()).map(|it| OnTnums::new(checker, it));
    let domain: &dyn Domain = match &on_tnums {
        Some(on_tnums) => on_tnums,
        None => &OnRanges(checker),
    };
    let (started, soundness) = (Instant::now(), checker.soundness(domain));
    let evidence = soundness.as_ref().ok().copied();
    let mut findings = vec![checker.finding(domain, Property::Sound, soundness, started)];
    if let (Some(on_tnums), Some(evidence), true) =
        (&on_tnums, evidence, checker.setup.asks_optimality)
    {
        let (started, mut precision) = (Instant::now(), None);
        let optimality = on_tnums.optimality(evidence, &mut precision);
        findings.push(checker.finding(domain, Property::Optimal, optimality, started));
        findings[1].row.precision = precision;
    }
    findings
}
