//! Whether a sound function is optimal, and how often.

use fastrand::Rng;
use tnum::Tnum;
use tnum::internal::BitVector;
use tnum_solver::Term;

use super::OnTnums;
use crate::compiler::Ending;
use crate::contract::{Answer, Case, Operand, Returns};
use crate::random::{SEED, edge_word};
use crate::report::Precision;
use crate::rules::{Summary, Trial};
use crate::verify::checker::{Attempt, Evidence, Reading, Setback, plain, unless_too_hard};
use crate::verify::domain::Domain;
use crate::verify::formula::evaluate;
use crate::verify::queries::search;
use crate::verify::testing::{LONG_TESTS, Tests};

/// The census takes the widest inputs, up to this width, of which there are few enough.
const CENSUS_WIDTH: u32 = 6;
const MAX_CENSUS_INPUTS: usize = 600_000;
/// How many choices of members an answer is tried on, besides the least and the greatest.
const MEMBER_DRAWS: usize = 4;

/// What tests say of precision.
#[derive(Clone, Copy, Default)]
pub(super) struct Tested {
    /// How many had a known best answer.
    compared: usize,
    /// One whose answer is sound and not optimal.
    imprecise: Option<Case>,
}

impl OnTnums<'_> {
    /// Unless the function is proved optimal, also sets `precision`.
    pub(crate) fn optimality(
        &self,
        soundness: Evidence,
        precision: &mut Option<Precision>,
    ) -> Attempt<Evidence> {
        let (checker, is_nonlinear) = (self.checker, self.specification.is_nonlinear());
        let mut wide_example = None;
        if soundness.tests.is_none() && !is_nonlinear {
            match unless_too_hard(self.search_imprecise(soundness.rounds))? {
                Some(None) => return Ok(soundness),
                found => wide_example = found.flatten(),
            }
        }
        let width = match is_nonlinear {
            true => soundness.width.min(checker.setup.options.narrow_width),
            false => soundness.width,
        };
        let (census, narrow_example) = self.census(width.min(CENSUS_WIDTH))?;
        *precision = Some(census);
        let tested = match (narrow_example.or(wide_example), self.tested.get()) {
            (Some(case), _) => return Err(self.imprecision(&case)?),
            (None, Some(&tested)) => tested,
            (None, None) => {
                self.compare_with_best(&checker.test(checker.draw_trials(LONG_TESTS), 0)?)?
            }
        };
        match tested.imprecise {
            Some(case) => Err(self.imprecision(&case)?),
            None => Ok(Evidence {
                width: census.width,
                tests: Some(tested.compared),
                ..soundness
            }),
        }
    }

    /// An input whose answer is not that of the contract's formula. `None` proves that there is
    /// none, for a function whose loops are proved to end within `rounds`.
    fn search_imprecise(&self, rounds: usize) -> Attempt<Option<Case>> {
        let (checker, specification) = (self.checker, self.specification);
        // Only the exact number is sound.
        if specification.returns == Returns::Number {
            return Ok(None);
        }
        Term::scope(|| {
            let symbols = self.symbols(&checker.claim.variants[0], None);
            let formula = checker.formula(symbols, Summary::Never, checker.settings(rounds));
            let best = specification.formula_for_best(&self.case(&formula.trial));
            let best = best.ok_or(Setback::TooHard("no formula gives the best answer".into()))?;
            let [value, mask] = specification.answer(&formula.outcome.results);
            let is_best = value.equals(best[0]) & mask.equals(best[1]);
            let model = search(&formula.facts_and(!is_best), checker.setup.options.timeout)?;
            Ok(model.map(|model| self.case(&evaluate(&model, &formula.trial))))
        })
    }

    /// For a case on which the function is thought to be sound and not optimal.
    fn imprecision(&self, case: &Case) -> Attempt<Setback> {
        let (checker, specification, trial) = (self.checker, self.specification, self.trial(case));
        let is_imprecise = |trial: &Trial, reading: &Reading| {
            let case = self.case(trial);
            let (true, Ok(words)) = (specification.allows(&case), reading) else {
                return false;
            };
            let (answer, best) = (self.answer(words), specification.best(&case));
            best.is_some_and(|best| answer != best && self.is_coarser(answer, best))
        };
        if !is_imprecise(&trial, &checker.interpret(&trial)) {
            return Err(checker.disagreement(&trial));
        }
        let witness = checker.replay(checker.shrunk(trial, &is_imprecise))?;
        Ok(Setback::Imprecise(self.counterexample(witness, false)))
    }

    /// Holds each answer against the best one, which speaks for all members of its operands. Where
    /// that is not known, it tries a few more members.
    pub(super) fn compare_with_best(&self, tests: &Tests) -> Attempt<Tested> {
        let (checker, specification) = (self.checker, self.specification);
        let (mut rng, mut tested) = (Rng::with_seed(!SEED), Tested::default());
        for (trial, words) in tests.trials.iter().zip(&tests.words) {
            let (case, answer) = (self.case(trial), self.answer(words));
            let best = specification.best(&case);
            if best.is_some_and(|best| best == answer || self.is_coarser(answer, best)) {
                tested.compared += 1;
                tested.imprecise = tested.imprecise.or((best != Some(answer)).then_some(case));
                continue;
            }
            let ends = [[0, 0], [0, !0], [!0, 0], [!0, !0]].map(|[a, b]| [a, b, b]);
            let others = [[(); 3]; MEMBER_DRAWS]
                .map(|it| it.map(|()| edge_word(&mut rng, specification.bits)));
            for fills in ends.into_iter().chain(others) {
                let case = case.filled(fills.map(|fill| self.word(fill)));
                if !specification.is_sound(&case, answer)
                    && checker.usage.admits(&self.trial(&case))
                {
                    return Err(self.trial(&case).into());
                }
            }
            if best.is_some() {
                self.check_all_members(&case, answer, checker.setup.options.timeout)?;
                return Err(Setback::Unknown(
                    "the best answer to a test is in doubt".into(),
                ));
            }
        }
        Ok(tested)
    }

    /// Whether an answer that differs from the best one errs on the safe side.
    fn is_coarser(&self, [value, mask]: Answer, best: Answer) -> bool {
        match self.specification.returns {
            Returns::Tnum => Tnum::new(value, mask)
                .is_some_and(|it| Tnum::masked(best[0], best[1]).is_subset(it)),
            Returns::Truth { cautious } => value.get() == cautious.into(),
            Returns::Number => false,
            Returns::AtMost => value.get() <= best[0].get(),
        }
    }

    /// Every value that each operand has at a width, as a member and a mask.
    fn narrow_operands(&self, width: u32) -> Vec<Vec<[u64; 2]>> {
        let values = |operand: &Operand| match operand {
            Operand::Tnum => {
                let tnums = Tnum::masked(0, (1u64 << width) - 1).subsets();
                tnums.map(|tnum| [tnum.value(), tnum.mask()]).collect()
            }
            Operand::Number(_) => (0..1 << width).map(|number| [number, 0]).collect(),
            Operand::OneOf(values) => values.iter().map(|&value| [value.into(), 0]).collect(),
        };
        self.specification.operands.iter().map(values).collect()
    }

    /// Runs the compiled function on all narrow inputs, and gives one whose answer is not optimal.
    fn census(&self, width: u32) -> Attempt<(Precision, Option<Case>)> {
        let specification = self.specification;
        let operands = self.narrow_operands(width);
        let count: usize = operands.iter().map(Vec::len).product();
        if count > MAX_CENSUS_INPUTS {
            return self.census(width - 1);
        }
        let nth = |mut number: usize| {
            let mut operands = operands.iter();
            let next = |_: &Operand| {
                let values = operands.next().expect("a list for each operand");
                let value = values[number % values.len()];
                number /= values.len();
                value.map(|bits| self.word(bits))
            };
            specification.case(next, self.word(0))
        };
        // An operator that is defined for no members owes no answer, and may not even return.
        let mut best_answers = Vec::new();
        let trials = (0..count).filter_map(|number| {
            let case = Some(nth(number)).filter(|case| specification.allows(case))?;
            let size: u64 = case.members.into_iter().chain(case.masks).map(plain).sum();
            best_answers.push((size, number, specification.best(&case)?.map(plain)));
            Some(self.trial(&case))
        });
        let endings = self.checker.call_natively(trials)?;

        // Products are compared in their low bits, as `tnum compare` and the paper do.
        let is_low = specification.is_low_product();
        let (mut optimal, mut example) = (0, None::<(u64, usize)>);
        for (&(size, number, best), ending) in best_answers.iter().zip(endings) {
            let Ending::Returned(words) = ending else {
                return Err(self.checker.disagreement(&self.trial(&nth(number))));
            };
            let answer = self.answer(&words).map(plain);
            let difference = (answer[0] ^ best[0]) | (answer[1] ^ best[1]);
            optimal +=
                usize::from(difference == 0 || is_low && difference.trailing_zeros() >= width);
            if difference != 0 {
                example = example.into_iter().chain([(size, number)]).min();
            }
        }
        let census = Precision {
            width,
            inputs: best_answers.len(),
            optimal,
        };
        Ok((census, example.map(|(_, number)| nth(number))))
    }
}
