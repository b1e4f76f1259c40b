//! Tests of the compiled function, and of our reading of it.

use super::checker::{Attempt, Checker, Setback, reading};
use crate::compiler::Ending;
use crate::machine::WAYS;
use crate::rules::Trial;

/// Inputs of full width for a claim that is proved only for narrow ones.
pub(super) const LONG_TESTS: usize = 100_000;
/// Enough to choose a plain counterexample from.
const MAX_FAILURES: usize = 40;

/// Tests that have all passed.
#[derive(Default)]
pub(super) struct Tests {
    /// Each with the words that the compiled function gave.
    pub(super) passed: Vec<(Trial, Vec<u64>)>,
    /// For each comparison in the code, the ways that it went in the spot checks.
    pub(super) ways: Vec<[bool; WAYS]>,
}

impl Checker<'_> {
    /// Runs all trials compiled. Those that fail, and about `spot_checks` others, must give the
    /// same by our reading.
    pub(super) fn test(&self, trials: Vec<Trial>, spot_checks: usize) -> Attempt<Tests> {
        let (endings, mut settings) = (self.call_natively(&trials)?, self.settings(0));
        settings.watches_comparisons = true;
        let stride = trials.len().checked_div(spot_checks).map(|it| it.max(1));
        let (mut passed, mut failures) = (Vec::new(), Vec::new());
        let mut ways = vec![[false; WAYS]; self.subject.lowered.program.comparisons];
        for (index, (trial, ending)) in trials.into_iter().zip(endings).enumerate() {
            let native = match ending {
                Ending::Returned(words) => Some(words),
                Ending::Trapped | Ending::Hung => None,
            };
            let mut fails =
                (native.as_ref()).is_none_or(|it| self.missed_goal(&trial, it).is_some());
            if fails || stride.is_some_and(|stride| index % stride == 0) {
                let outcome = self.run(&trial, settings);
                let went = outcome.comparisons.as_flattened();
                (ways.iter_mut().flatten().zip(went)).for_each(|(seen, went)| *seen |= went);
                let ours = reading(outcome);
                if ours.is_ok() && ours.as_ref().ok() != native.as_ref() {
                    return Err(self.disagreement(&trial));
                }
                fails = match self.fails(&trial, &ours) {
                    Err(_) if !failures.is_empty() => break,
                    fails => fails?,
                };
            }
            match native {
                Some(words) if !fails => passed.push((trial, words)),
                _ => failures.push(trial),
            }
            if failures.len() == MAX_FAILURES {
                break;
            }
        }
        match failures.is_empty() {
            true => Ok(Tests { passed, ways }),
            false => Err(Setback::Fails(failures, false)),
        }
    }
}
