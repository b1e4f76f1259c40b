//! Looks at full width for what random tests miss. Finding nothing shows nothing.

use std::time::Duration;

use fastrand::Rng;
use tnum::DynWord;
use tnum_solver::{Deadline, Term};

use super::OnTnums;
use crate::contract::{Answer, Case};
use crate::machine::WAYS;
use crate::random::{SEED, edge_word};
use crate::rules::Summary;
use crate::verify::checker::{Attempt, ROUNDS, Setback, plain, unless_too_hard};
use crate::verify::domain::Domain;
use crate::verify::formula::evaluate;
use crate::verify::queries::search;

/// A search that is not needed for the verdict gets this fraction of the time limit.
const PROBE_SHARE: u32 = 10;
const TESTS_AROUND_FINDS: usize = 20_000;

impl OnTnums<'_> {
    /// Searches for faults, for inputs that take a comparison a way that is not among the `tested`
    /// ones, and for wrong answers. Then it tests around what it found.
    pub(super) fn probe(&self, tested: &[[bool; WAYS]]) -> Attempt<()> {
        let (checker, timeout) = (self.checker, self.checker.setup.options.timeout);
        let (limit, mut settings, mut found) =
            (timeout / PROBE_SHARE, checker.settings(ROUNDS), Vec::new());
        settings.watches_comparisons = true;
        Term::scope(|| {
            let symbols = self.symbols(&checker.claim.variants[0], None);
            let formula = checker.formula(symbols, Summary::Never, settings);
            // Both sides of every branch come before the edges of any.
            let untested = (0..WAYS).flat_map(|way| {
                let comparisons = formula.outcome.comparisons.iter().zip(tested);
                comparisons.filter_map(move |(ways, tested)| (!tested[way]).then_some(ways[way]))
            });
            let all = Deadline::after(timeout / 2);
            let goals = [formula.outcome.is_faulty()].into_iter().chain(untested);
            let goals = goals
                .take_while(|_| !all.has_passed())
                .chain([!formula.is_sound()]);
            for goal in goals.filter(|&goal| goal != false.into()) {
                if let Some(Some(model)) = unless_too_hard(search(&formula.facts_and(goal), limit))?
                {
                    let trial = evaluate(&model, &formula.trial);
                    let (case, reading) = (self.case(&trial), checker.interpret(&trial));
                    let (false, Ok(words)) = (checker.fails(&trial, &reading)?, &reading) else {
                        return Err(Setback::from(trial));
                    };
                    unless_too_hard(self.check_all_members(&case, self.answer(words), limit))?;
                    found.push(case);
                }
            }
            Ok(())
        })?;
        let (count, mut rng) = (
            TESTS_AROUND_FINDS * found.len().min(1),
            Rng::with_seed(SEED),
        );
        let around = checker.admitted(count, &mut || Some(self.trial(&self.mix(&mut rng, &found))));
        self.compare_with_best(&checker.test(around, 0)?)
            .map(|_| ())
    }

    /// A case that mixes the operands of `seeds`, and changes them a little.
    fn mix(&self, rng: &mut Rng, seeds: &[Case]) -> Case {
        let (bits, mut case) = (self.specification.bits, seeds[rng.usize(..seeds.len())]);
        for index in 0..3 {
            let other = seeds[rng.usize(..seeds.len())];
            let seed = if rng.bool() { case } else { other };
            let (member, mask) = (plain(seed.members[index]), plain(seed.masks[index]));
            let words = match rng.u8(..8) {
                0 => [member | mask, 0],
                1 => [member & !mask, 0],
                2 => [member.wrapping_add_signed(rng.i64(-2..=2)), mask],
                3 => [member, mask ^ 1 << rng.u32(..bits)],
                4 => [edge_word(rng, bits), mask],
                _ => [member, mask],
            };
            [case.members[index], case.masks[index]] = words.map(|word| self.word(word));
        }
        case.choice = self.word(edge_word(rng, bits));
        case
    }

    /// Looks for members of the case's operands whose result the answer misses.
    pub(super) fn check_all_members(
        &self,
        case: &Case,
        answer: Answer,
        limit: Duration,
    ) -> Attempt<()> {
        let bits = self.specification.bits;
        let constant = |word: DynWord| Term::constant(word.get(), bits);
        Term::scope(|| {
            let fills = [(); 3].map(|()| Term::fresh("fill", bits));
            let mut case = case.map(constant).filled(fills);
            case.choice = Term::fresh("choice", bits);
            let (trial, answer) = (self.trial(&case), answer.map(constant));
            let is_sound = self.specification.is_sound(&case, answer);
            let model = search(&[self.checker.usage.admits(&trial), !is_sound], limit)?;
            model.map_or(Ok(()), |model| Err(evaluate(&model, &trial).into()))
        })
    }
}
