//! Tests on random inputs, of the compiled function and of our reading of it.

use fastrand::Rng;
use tnum::{DynWord, Tnum};

use super::checker::{Attempt, Checker, Evidence, Setback};
use crate::contract::{Case, Returns};
use crate::machine::WAYS;
use crate::random::{SEED, edge_word};

/// Inputs on which our reading is compared with the compiled function.
const SPOT_CHECKS: usize = 1000;
/// How many choices of members each answer is tried on, besides the least and the greatest.
const MEMBER_DRAWS: usize = 4;

impl Checker<'_> {
    /// Compares our reading with the compiled function at full width, and gives the ways that
    /// each comparison went.
    pub(super) fn spot_check(&self) -> Attempt<Vec<[bool; WAYS]>> {
        let (cases, mut settings) = (self.test_cases(SPOT_CHECKS), self.settings(0));
        settings.watches_comparisons = true;
        let mut comparisons = vec![[false; WAYS]; self.function.program.comparisons];
        for (case, ending) in cases.iter().zip(self.call_natively(cases.iter().copied())?) {
            let outcome = self.run(case, settings);
            let answer = self
                .ending_of(&outcome)
                .map_err(|_| self.refutation(*case))?;
            if self.native_answer(&ending) != Some(answer) {
                return Err(self.disagreement(case));
            }
            if !self.specification.is_sound(case, answer) {
                return Err(self.refutation(*case));
            }
            for (seen, went) in comparisons
                .iter_mut()
                .flatten()
                .zip(outcome.comparisons.iter().flatten())
            {
                *seen |= went;
            }
        }
        Ok(comparisons)
    }

    /// Tests the compiled function at full width.
    pub(super) fn test(&self, cases: &[Case]) -> Attempt<Evidence> {
        let (specification, bits) = (self.specification, self.specification.bits);
        let mut rng = Rng::with_seed(!SEED);
        let (mut imprecise, mut tests_of_precision) = (None, 0);
        let endings = self.call_natively(cases.iter().copied())?;
        for (case, ending) in cases.iter().zip(endings) {
            let answer = self
                .native_answer(&ending)
                .ok_or_else(|| self.refutation(*case))?;
            let ends = [[0, 0], [0, !0], [!0, 0], [!0, !0]].map(|[a, b]| [a, b, b]);
            let others = (ends.into_iter())
                .chain((0..MEMBER_DRAWS).map(|_| [(); 3].map(|()| edge_word(&mut rng, bits))))
                .map(|fills| case.filled(fills.map(|fill| self.word(fill))));
            let is_missed =
                |case: &Case| !specification.is_sound(case, answer) && specification.admits(case);
            if let Some(case) = [*case].into_iter().chain(others).find(is_missed) {
                return Err(self.refutation(case));
            }
            let best = specification.best(case);
            tests_of_precision += usize::from(best.is_some());
            if let Some(best) = best
                && [best.value(), best.mask()] != answer
            {
                if !self.is_coarser(answer, best) {
                    self.check_all_members(case, answer, self.options.timeout)?;
                    return Err(Setback::Unknown(
                        "the best answer to a test is in doubt".to_owned(),
                    ));
                }
                imprecise.get_or_insert(*case);
            }
        }
        Ok(Evidence {
            width: 0,
            tests: Some(cases.len()),
            tests_of_precision,
            imprecise,
        })
    }

    /// Whether an answer that differs from the best one errs on the safe side.
    pub(super) fn is_coarser(&self, [value, mask]: [DynWord; 2], best: Tnum<DynWord>) -> bool {
        match self.specification.returns {
            Returns::Tnum => Tnum::new(value, mask).is_some_and(|answer| best.is_subset(answer)),
            Returns::Truth { cautious } => value.get() == cautious.into(),
            Returns::Number => false,
            Returns::AtMost => value.get() <= best.value().get(),
        }
    }
}
