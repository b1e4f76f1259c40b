//! Tests of the compiled function, and of our reading of it.

use super::checker::{Attempt, Checker, Setback, agree, reading};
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
    pub(super) trials: Vec<Trial>,
    /// What the compiled function gave for each.
    pub(super) words: Vec<Vec<u64>>,
    /// For each comparison in the code, the ways that it went in the spot checks.
    pub(super) ways: Vec<[bool; WAYS]>,
}

impl Checker<'_> {
    /// Runs all trials compiled. Those that fail, and about `spot_checks` others, must give the
    /// same by our reading.
    pub(super) fn test(&self, trials: Vec<Trial>, spot_checks: usize) -> Attempt<Tests> {
        let mut settings = self.settings(0);
        settings.watches_comparisons = true;
        let mut ways = vec![[false; WAYS]; self.subject.lowered.program.comparisons];
        let stride = (trials.len() / spot_checks.max(1)).max(1);
        // Our reading comes first: it knows an endless loop without waiting for it.
        let (mut readings, mut wrong) = (Vec::new(), 0);
        for trial in trials.iter().step_by(stride).filter(|_| spot_checks > 0) {
            let outcome = self.run(trial, settings);
            let went = outcome.comparisons.as_flattened();
            (ways.iter_mut().flatten().zip(went)).for_each(|(seen, went)| *seen |= went);
            let ours = reading(outcome);
            match self.fails(trial, &ours)? {
                true if ours.is_err() => return Err(trial.clone().into()),
                true if wrong == MAX_FAILURES => break,
                fails => wrong += usize::from(fails),
            }
            readings.push(ours);
        }
        let (mut words, mut failures) = (Vec::new(), Vec::new());
        for (index, (trial, native)) in trials.iter().zip(self.call_natively(&trials)?).enumerate()
        {
            let spotted = readings.get(index / stride).filter(|_| index % stride == 0);
            match native {
                _ if spotted.is_some_and(|ours| !agree(ours, &native)) => {
                    return Err(self.disagreement(trial));
                }
                Ending::Returned(it) if self.missed_goal(trial, &it).is_none() => words.push(it),
                _ if failures.len() == MAX_FAILURES => break,
                _ => {
                    let ours = self.interpret(trial);
                    match self.fails(trial, &ours) {
                        _ if !agree(&ours, &native) => return Err(self.disagreement(trial)),
                        Ok(_) => failures.push(trial.clone()),
                        Err(setback) if failures.is_empty() => return Err(setback),
                        Err(_) => break,
                    }
                }
            }
        }
        match failures.is_empty() {
            true => Ok(Tests {
                trials,
                words,
                ways,
            }),
            false => Err(Setback::Fails(failures, false)),
        }
    }
}
