//! Tests on random inputs, of the compiled function and of our reading of it.

use fastrand::Rng;
use tnum::{DynWord, Tnum};

use super::random::edge_word;
use super::{Attempt, Checker, Evidence, Setback};
use crate::contract::{Case, Operand, Returns};
use crate::machine::Word;

/// Fixed, so that the same file gets the same tests.
const SEED: u64 = 2022;
/// How many choices of members each answer is tried on.
const MEMBER_DRAWS: usize = 8;
/// Some operators are defined for few inputs.
const DRAWS_PER_CASE: usize = 50;

impl Checker<'_> {
    fn word(&self, bits: u64) -> DynWord {
        DynWord::from_bits(bits.into(), self.specification.bits)
    }

    /// Up to `count` cases that the contract admits.
    pub(super) fn draw_cases(&self, count: usize, width: u32) -> Vec<Case> {
        let mut rng = Rng::with_seed(SEED);
        let draw = || {
            // Independent operands would hardly ever overlap.
            let shared = (rng.u8(..4) == 0).then(|| edge_word(&mut rng, width));
            let choice = self.word(edge_word(&mut rng, width));
            let operand = |kind: &Operand| {
                let member = match kind {
                    Operand::OneOf(values) => values[rng.usize(..values.len())].into(),
                    _ => shared.unwrap_or_else(|| edge_word(&mut rng, width)),
                };
                [member, edge_word(&mut rng, width)].map(|bits| self.word(bits))
            };
            self.specification.case(operand, choice)
        };
        let cases = std::iter::repeat_with(draw).take(count * DRAWS_PER_CASE);
        cases
            .filter(|case| self.specification.admits(case))
            .take(count)
            .collect()
    }

    /// Compares our reading with the compiled function at full width, and gives the ways that
    /// each comparison went.
    pub(super) fn spot_check(&self, count: usize) -> Attempt<Vec<[bool; 2]>> {
        let cases = self.draw_cases(count, self.specification.bits);
        let mut comparisons = vec![[false; 2]; self.function.program.comparisons];
        for (case, ending) in cases.iter().zip(self.call_natively(cases.iter().copied())?) {
            let outcome = self.run(case, 0);
            let answer = self
                .ending_of(&outcome)
                .map_err(|_| self.refutation(*case))?;
            if self.native_answer(ending) != Some(answer) {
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
    pub(super) fn test(&self, count: usize) -> Attempt<Evidence> {
        let (specification, bits) = (self.specification, self.specification.bits);
        let (cases, mut rng) = (self.draw_cases(count, bits), Rng::with_seed(!SEED));
        let (mut imprecise, mut tests_of_precision) = (None, 0);
        let endings = self.call_natively(cases.iter().copied())?;
        for (case, ending) in cases.iter().zip(endings) {
            let answer = self
                .native_answer(ending)
                .ok_or_else(|| self.refutation(*case))?;
            let others = (1..MEMBER_DRAWS)
                .map(|_| case.filled([(); 3].map(|()| self.word(edge_word(&mut rng, bits)))));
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
        }
    }
}
