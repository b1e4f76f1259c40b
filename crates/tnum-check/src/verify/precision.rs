//! Whether a sound function is optimal, and how often.

use tnum::{DynWord, Tnum};

use super::checker::{Attempt, Checker, Evidence, Setback, TESTS, unless_too_hard};
use crate::contract::{Case, Operand, Returns};
use crate::report::Precision;

/// The census takes the widest inputs, up to this width, of which there are few enough.
const CENSUS_WIDTH: u32 = 6;
const MAX_CENSUS_INPUTS: usize = 600_000;

impl Checker<'_> {
    /// Unless the function is proved optimal, also sets `precision`.
    pub(super) fn optimality(
        &self,
        soundness: &Evidence,
        precision: &mut Option<Precision>,
    ) -> Attempt<Evidence> {
        let mut proof = Ok(None);
        if soundness.tests.is_none() && !self.specification.is_nonlinear() {
            proof = match self.specification.returns {
                Returns::Number => Ok(Some(())),
                _ => unless_too_hard(self.prove_optimal()),
            };
        }
        match proof {
            Ok(Some(())) => return Ok(Evidence::proved(soundness.width)),
            Err(setback @ Setback::Unknown(_)) => return Err(setback),
            _ => {}
        }
        let width = match self.specification.is_nonlinear() {
            true => soundness.width.min(self.options.narrow_width),
            false => soundness.width,
        };
        let width = width.min(CENSUS_WIDTH);
        let (census, narrow_example) = self.census(width)?;
        *precision = Some(census);
        if let Some(case) = narrow_example {
            return Err(self.imprecision(case));
        }
        proof?;
        let tested = match soundness.tests {
            Some(_) => soundness,
            None => &self.test(&self.test_cases(TESTS))?,
        };
        match tested.imprecise {
            Some(case) => Err(self.imprecision(case)),
            None => Ok(Evidence {
                width: census.width,
                tests: Some(tested.tests_of_precision),
                ..Evidence::proved(0)
            }),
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
        let word = |bits: u64| self.word(bits);
        let nth = |mut number: usize| {
            let mut operands = operands.iter();
            let next = |_: &Operand| {
                let values = operands.next().expect("a list for each operand");
                let value = values[number % values.len()];
                number /= values.len();
                value.map(word)
            };
            specification.case(next, word(0))
        };
        // An operator that is defined for no members owes no answer, and may not even return.
        let plain = |tnum: Tnum<DynWord>| [tnum.value(), tnum.mask()].map(|word| word.get() as u64);
        let best_answers: Vec<_> = (0..count)
            .map(|number| (number, nth(number)))
            .filter(|(_, case)| specification.allows(case))
            .filter_map(|(number, case)| Some((number, plain(specification.best(&case)?))))
            .collect();
        let endings = self.call_natively(best_answers.iter().map(|&(number, _)| nth(number)))?;

        // Products are compared in their low bits, as `tnum compare` and the paper do.
        let compared = if specification.is_low_product() {
            (1 << width) - 1
        } else {
            u64::MAX
        };
        let (mut optimal, mut example) = (0, None::<(u128, usize)>);
        for (&(number, best), ending) in best_answers.iter().zip(endings) {
            let answer = self
                .native_answer(&ending)
                .ok_or_else(|| self.disagreement(&nth(number)))?;
            let difference =
                (answer[0].get() as u64 ^ best[0]) | (answer[1].get() as u64 ^ best[1]);
            optimal += usize::from(difference & compared == 0);
            if difference != 0 {
                let case = nth(number);
                let size = case
                    .members
                    .iter()
                    .chain(&case.masks)
                    .map(|word| word.get())
                    .sum();
                example = example.into_iter().chain([(size, number)]).min();
            }
        }
        let inputs = best_answers.len();
        Ok((
            Precision {
                width,
                inputs,
                optimal,
            },
            example.map(|(_, number)| nth(number)),
        ))
    }
}
