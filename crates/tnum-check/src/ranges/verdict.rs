//! Decides one claim: tests, then a proof of each variant.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::checker::Checker;
use super::proof::Verdict;
use super::subject::Claim;
use crate::loss::Loss;

const QUICK_TESTS: usize = 2000;
/// For a claim that is proved only for narrow inputs.
const TESTS: usize = 100_000;

pub(super) enum Conclusion<'a> {
    /// Given that these callees are sound. If bounded, with the width and the number of tests.
    Holds(BTreeSet<&'a str>, Option<(u32, usize)>),
    Refuted(Box<Loss>),
}

impl<'a> Checker<'a> {
    /// Fails with the reason why the claim stays undecided.
    pub(super) fn decide(&self, claim: &Claim) -> Result<Conclusion<'a>, String> {
        let refuted = |failures: &[_], is_complete| {
            Ok(Conclusion::Refuted(Box::new(
                self.loss(failures, is_complete)?,
            )))
        };
        let (tests, failures) = self.test(&claim.variants, QUICK_TESTS)?;
        if !failures.is_empty() {
            return refuted(&failures, claim.variants.len() == 1);
        }
        if tests == 0 {
            return Err("no input was found that its contract applies to".to_owned());
        }
        let verdicts: Vec<_> = claim
            .variants
            .par_iter()
            .with_max_len(1)
            .map(|variant| self.prove(variant))
            .collect();
        let (mut used, mut narrowest, mut unknown, mut failures) =
            (BTreeSet::new(), None, None, Vec::new());
        for (variant, verdict) in claim.variants.iter().zip(verdicts) {
            match verdict {
                Verdict::Holds(callees, width) => {
                    used.extend(callees);
                    narrowest = narrowest.into_iter().chain(width).min();
                }
                Verdict::Fails(trial) => failures.push((variant, trial)),
                Verdict::Unknown(reason) => unknown = unknown.or(Some(reason)),
            }
        }
        if !failures.is_empty() {
            return refuted(&failures, unknown.is_none() && narrowest.is_none());
        }
        if unknown.is_none() && narrowest.is_none() {
            return Ok(Conclusion::Holds(used, None));
        }
        match (self.test(&claim.variants, TESTS)?, unknown) {
            ((_, failures), _) if !failures.is_empty() => refuted(&failures, false),
            (_, Some(reason)) => Err(reason),
            ((tests, _), None) => Ok(Conclusion::Holds(
                used,
                narrowest.map(|width| (width, tests)),
            )),
        }
    }
}
