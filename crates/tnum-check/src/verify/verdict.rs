//! Decides one claim: tests, a proof of each variant, and more tests where a proof falls short.

use std::collections::HashSet;
use std::time::Instant;

use rayon::prelude::*;

use super::checker::{Attempt, Checker, Evidence, Setback};
use super::domain::Domain;
use super::proof::Prover;
use super::testing::{LONG_TESTS, Tests};
use crate::loss::Finding;
use crate::report::{Property, Row, Status};

const RESTS_ON: &str = "it is sound if";

impl Checker<'_> {
    pub(super) fn soundness(&self, domain: &dyn Domain) -> Attempt<Evidence> {
        let tactics = domain.tactics();
        let quick = self.test(self.draw_trials(tactics.quick_tests), tactics.spot_checks);
        let (quick, mut undecided) = match quick {
            // A test was too long to follow, but the solver may yet find a failure.
            Err(Setback::TooHard(reason)) => (Tests::default(), Some(reason)),
            Ok(tests) if tests.trials.is_empty() => {
                let reason = "no input was found that its contract applies to";
                return Err(Setback::Unknown(reason.to_owned()));
            }
            tests => (tests?, None),
        };
        let variants = &self.claim.variants;
        let mut provers = Vec::from_iter(variants.iter().map(|it| Prover::new(self, domain, it)));
        let each = provers.par_iter_mut().with_max_len(1);
        let attempts: Vec<_> = each.map(Prover::prove).collect();
        let (mut failures, mut fatal) = (Vec::new(), None);
        for (variant, attempt) in variants.iter().zip(attempts) {
            match attempt {
                Ok(()) => {}
                Err(Setback::Fails(trials, _)) => failures.extend(trials),
                Err(Setback::TooHard(reason)) if variant.label.is_empty() => {
                    _ = undecided.get_or_insert(reason)
                }
                Err(Setback::TooHard(reason)) => {
                    undecided.get_or_insert(format!("{reason} (case: {})", variant.label));
                }
                Err(setback) => fatal = fatal.or(Some(setback)),
            }
        }
        let is_narrow = provers.iter().any(|prover| prover.proof.width.is_some());
        let is_complete = fatal.is_none() && undecided.is_none() && !is_narrow;
        if !failures.is_empty() {
            return Err(Setback::Fails(failures, is_complete));
        }
        fatal.map_or(Ok(()), Err)?;
        let mut tests = None;
        if !is_complete {
            let long = self.test(self.draw_trials(LONG_TESTS), 0)?;
            domain.search_beyond(&quick, &long)?;
            tests = Some(long.trials.len());
        }
        undecided.map_or(Ok(()), |reason| Err(Setback::TooHard(reason)))?;
        provers.iter_mut().try_for_each(Prover::widen_further)?;

        let proofs = || provers.iter().map(|prover| &prover.proof);
        let narrowest = proofs().filter_map(|proof| proof.width).min();
        let used = proofs().flat_map(|proof| proof.used.clone()).collect();
        let bound = self
            .bound_of_callees(&used)?
            .into_iter()
            .chain(narrowest.zip(tests))
            .min();
        Ok(Evidence {
            width: bound.map_or(self.usage.bits(), |(width, _)| width),
            tests: bound.map(|(_, tests)| tests),
            rounds: proofs().map(|proof| proof.rounds).max().unwrap_or(0),
        })
    }

    /// No verdict is stronger than those it rests on. Gives the width and the tests of the
    /// narrowest that is bounded.
    fn bound_of_callees(&self, used: &HashSet<&str>) -> Attempt<Option<(u32, usize)>> {
        let rows = || self.lemmas(used).map(|lemma| &lemma.row);
        let is_open = |row: &&Row| !matches!(row.status, Status::Proved | Status::Bounded);
        let Some(callee) = rows().find(is_open) else {
            return Ok(rows().filter_map(|row| row.width.zip(row.tests)).min());
        };
        let name = &callee.function;
        Err(Setback::Unknown(match (callee.status, &callee.reason) {
            // A callee that only waits on another passes that one's name on.
            (_, Some(reason)) if reason.starts_with(RESTS_ON) => reason.clone(),
            (Status::Refuted, _) => format!("{RESTS_ON} `{name}` is, and that is not"),
            _ => format!("{RESTS_ON} `{name}` is, and that was not shown to be"),
        }))
    }

    /// The one place where an attempt becomes a status.
    pub(super) fn finding(
        &self,
        domain: &dyn Domain,
        property: Property,
        mut attempt: Attempt<Evidence>,
        started: Instant,
    ) -> Finding {
        let mut finding = Finding::from(Row {
            op: Some(self.claim.op.clone()),
            property,
            ..self.subject.blank.clone()
        });
        if let Err(Setback::Fails(failures, is_complete)) = &attempt {
            let is_complete = *is_complete || self.claim.variants.len() == 1;
            if let Err(setback) = domain.explain(failures, is_complete, &mut finding) {
                attempt = Err(setback);
            }
        }
        let row = &mut finding.row;
        match attempt {
            Ok(evidence) => {
                row.status = evidence.tests.map_or(Status::Proved, |_| Status::Bounded);
                (row.width, row.tests) = (Some(evidence.width), evidence.tests);
            }
            Err(Setback::Fails(..)) => row.status = Status::Refuted,
            Err(Setback::Imprecise(example)) => {
                (row.status, row.counterexample) = (Status::Refuted, Some(example));
            }
            Err(Setback::TooHard(reason) | Setback::Unknown(reason)) => {
                (row.status, row.reason) = (Status::Unknown, Some(reason));
            }
        }
        row.seconds = started.elapsed().as_millis() as f64 / 1000.0;
        finding
    }
}
