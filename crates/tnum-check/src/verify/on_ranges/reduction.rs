//! Failures on *reduced* registers: those that the kernel's `reg_bounds_sync` would not change.

use std::sync::Arc;

use tnum::Tnum;
use tnum::internal::{BitVector, Op};
use tnum_solver::Term;

use super::OnRanges;
use crate::machine::{self, Word};
use crate::rules::{Number, Parts, State, Subject, Summary, Trial, Variant};
use crate::verify::checker::ROUNDS;
use crate::verify::domain::Domain;
use crate::verify::formula::evaluate;
use crate::verify::queries::refute;

/// A register that is still changing after this many reductions is left as it is.
const MAX_REDUCTIONS: usize = 8;
/// How many variants are searched for a failure on reduced states.
const MAX_SEARCHES: usize = 2;

impl OnRanges<'_> {
    pub(super) fn is_reduced(&self, trial: &Trial) -> Option<bool> {
        Some(self.reduced_once(trial)? == trial.states)
    }

    /// `Some(None)` proves that the variants of `failures` have no failure on reduced states.
    pub(super) fn failure_on_reduced(&self, failures: &[Trial]) -> Option<Option<Trial>> {
        self.0.setup.reduction?;
        let reduced = failures
            .iter()
            .filter_map(|it| self.still_fails_reduced(it));
        if let reduced @ [_, ..] = &Vec::from_iter(reduced)[..] {
            return Some(Some(self.0.plainest(reduced)));
        }
        // The failures of one variant come together.
        let mut variants = Vec::from_iter(failures.iter().map(|trial| &trial.variant));
        variants.dedup_by(|a, b| Arc::ptr_eq(a, b));
        let mut is_proved = variants.len() <= MAX_SEARCHES;
        for variant in variants.into_iter().take(MAX_SEARCHES) {
            match self.search_reduced(variant) {
                found @ Some(Some(_)) => return found,
                nothing => is_proved &= nothing.is_some(),
            }
        }
        is_proved.then_some(None)
    }

    fn if_failing(&self, trial: Trial) -> Option<Trial> {
        let fails = self.0.fails(&trial, &self.0.interpret(&trial));
        fails.ok()?.then_some(trial)
    }

    /// The same failure on the states that the reduction makes of a trial's.
    fn still_fails_reduced(&self, trial: &Trial) -> Option<Trial> {
        let mut trial = trial.clone();
        for _ in 0..MAX_REDUCTIONS {
            let reduced = self.reduced_once(&trial)?;
            if reduced == trial.states {
                return self.if_failing(trial);
            }
            trial.states = reduced;
        }
        None
    }

    /// Asks the solver for a failure on reduced states. `Some(None)` proves that there is none.
    fn search_reduced(&self, variant: &Arc<Variant>) -> Option<Option<Trial>> {
        Term::scope(|| {
            let (checker, symbols) = (self.0, self.symbols(variant, None));
            let formula = checker.formula(symbols, Summary::Always, checker.settings(ROUNDS));
            let [old, new] =
                [&formula.trial.states, &self.reduced_once(&formula.trial)?].map(|it| it.concat());
            let pairs = old.as_flattened().iter().zip(new.as_flattened());
            let facts = formula.facts_and(Term::all(pairs.map(|(&old, &new)| old.equals(new))));
            match refute(&facts, &[formula.is_sound()], checker.setup.options.timeout).ok()? {
                Some(model) => self.if_failing(evaluate(&model, &formula.trial)).map(Some),
                None => Some(None),
            }
        })
    }

    /// The states after one reduction, where they are registers and the kernel has one.
    ///
    /// In the middle of an instruction, this is about the parts that have not been updated yet. A
    /// tnum that has been must know all that a bitwise operation learns from those parts.
    fn reduced_once<W: Word>(&self, trial: &Trial<W>) -> Option<Vec<State<W>>> {
        let Subject { usage, lowered, .. } = self.0.setup.reduction?;
        let (layout, rule, mut reduced) =
            (usage.layout(0), &trial.variant.rule, trial.states.clone());
        if reduced.is_empty() || reduced.iter().any(|it| it.len() != layout.views.len()) {
            return None;
        }
        for (index, state) in reduced.iter_mut().enumerate() {
            let old = (rule.given_of(index)).filter(|it| matches!(it.number, Number::Member(_)));
            let parts = old.fold(Parts::NONE, |all, given| all | given.parts);
            let whole = || {
                parts
                    .views(layout)
                    .filter(|(_, view, bits)| view.bits == *bits)
            };
            let mut alone: State<W> = layout.views.iter().map(|view| view.widest()).collect();
            whole().for_each(|(view, ..)| alone[view] = state[view]);
            let zero = W::from_bits(0, 64);
            let arguments = usage.arguments(&Trial {
                variant: usage.claims[0].variants[0].clone(),
                members: [zero; 4],
                states: vec![alone],
                free: vec![zero; usage.free_words()],
            });
            let outcome = machine::run(&lowered.program, &arguments, self.0.settings(ROUNDS));
            let after = usage.read(&outcome.results).states.remove(0);
            whole().for_each(|(view, ..)| state[view] = after[view]);
            for given in rule.given_of(index).filter(|it| it.parts == Parts::TNUM) {
                let tnum = |[value, mask]: [W; 2]| Tnum::masked(value, mask);
                let result = match given.number {
                    Number::Computed(Op::And, _) => tnum(after[0]) & tnum(trial.states[1][0]),
                    Number::Computed(Op::Or, _) => tnum(after[0]) | tnum(trial.states[1][0]),
                    Number::Computed(Op::Xor, _) => tnum(after[0]) ^ tnum(trial.states[1][0]),
                    _ => continue,
                };
                state[0] = [state[0][0] | result.value(), state[0][1] & result.mask()];
            }
        }
        Some(reduced)
    }
}
