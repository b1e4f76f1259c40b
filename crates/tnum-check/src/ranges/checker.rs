//! A function on states under check, and the ways to run it.

use tnum::internal::Op;
use tnum::{DynWord, Tnum};

use super::rule::Number;
use super::state::{Parts, State};
use super::subject::{Goal, Outputs, Subject, Trial, Usage, Variant};
use crate::compiler::{Compiled, Ending};
use crate::error::Error;
use crate::machine::{self, Settings, Word};
use crate::options::Options;
use crate::program::Fault;

/// Enough for a loop over the bits of a word.
const ROUNDS: usize = 66;

pub(super) struct Checker<'a> {
    pub(super) subject: &'a Subject,
    pub(super) usage: &'a Usage,
    /// The callees whose rules may stand in for their bodies.
    pub(super) callees: Vec<(&'a str, &'a Usage)>,
    /// The kernel's function that reduces a register.
    pub(super) reduction: Option<&'a Subject>,
    pub(super) compiled: &'a Compiled,
    pub(super) options: &'a Options,
}

pub(super) fn number(word: u64) -> DynWord {
    DynWord::from_bits(word.into(), 64)
}

impl Checker<'_> {
    pub(super) fn settings(&self) -> Settings {
        Settings::new(self.options.signed_wraps, ROUNDS)
    }

    /// What the function does by our reading.
    pub(super) fn interpret(
        &self,
        variant: &Variant,
        trial: &Trial<DynWord>,
    ) -> Result<Vec<DynWord>, Fault> {
        let arguments = self.usage.arguments(variant, trial);
        let outcome = machine::run(&self.subject.lowered.program, &arguments, self.settings());
        match outcome.faults.into_iter().next() {
            Some((fault, _)) => Err(fault),
            None => Ok(outcome.results),
        }
    }

    pub(super) fn call_natively<'t>(
        &self,
        trials: impl Iterator<Item = (&'t Variant, &'t Trial<DynWord>)>,
    ) -> Result<Vec<Ending>, Error> {
        let words = |(variant, trial)| {
            self.usage
                .arguments::<DynWord>(variant, trial)
                .into_iter()
                .map(|word| word.get() as u64)
        };
        self.compiled
            .function(&self.subject.lowered.name)
            .call_each(trials.map(words))
    }

    pub(super) fn missed_goal<'v>(
        &self,
        variant: &'v Variant,
        trial: &Trial<DynWord>,
        outputs: &Outputs<DynWord>,
    ) -> Option<Goal<'v, DynWord>> {
        let mut goals = self
            .usage
            .goals(&variant.rule, trial.members, outputs)
            .into_iter();
        goals.find(|goal| goal.when && !goal.test.condition())
    }

    /// Whether the rule applies to a trial, and the function breaks it.
    pub(super) fn fails(&self, variant: &Variant, trial: &Trial<DynWord>) -> bool {
        self.usage
            .admits(&variant.rule, trial.members, &trial.states)
            && (self.interpret(variant, trial)).map_or(true, |words| {
                self.missed_goal(variant, trial, &self.usage.read(&words))
                    .is_some()
            })
    }

    /// The states after one reduction, where they are registers and the kernel has one.
    ///
    /// In the middle of an instruction, this is about the parts that have not been updated yet. A
    /// tnum that has been must know all that a bitwise operation learns from those parts.
    pub(super) fn reduced_once<W: Word>(
        &self,
        variant: &Variant,
        states: &[State<W>],
    ) -> Option<Vec<State<W>>> {
        let Subject { usage, lowered, .. } = self.reduction?;
        let (layout, mut reduced) = (usage.layout(0), states.to_vec());
        if states.is_empty() || states.iter().any(|state| state.len() != layout.views.len()) {
            return None;
        }
        for (index, state) in reduced.iter_mut().enumerate() {
            let old =
                variant.rule.given.iter().filter(|given| {
                    given.state == index && matches!(given.number, Number::Member(_))
                });
            let parts = old.fold(Parts::NONE, |all, given| all | given.parts);
            let views = || {
                parts
                    .views(layout)
                    .filter(|(_, view, bits)| view.bits == *bits)
                    .map(|(index, ..)| index)
            };
            let mut alone: State<W> = layout.views.iter().map(|view| view.widest()).collect();
            views().for_each(|view| alone[view] = state[view]);
            let zero = W::from_bits(0, 64);
            let trial = Trial {
                members: [zero; 4],
                states: vec![alone],
                free: vec![zero; usage.free_words()],
            };
            let arguments = usage.arguments(&usage.claims[0].variants[0], &trial);
            let after =
                usage.read(&machine::run(&lowered.program, &arguments, self.settings()).results);
            views().for_each(|view| state[view] = after.states[0][view]);
            for given in variant
                .rule
                .given
                .iter()
                .filter(|given| given.state == index && given.parts == Parts::TNUM)
            {
                if let Number::Computed(op @ (Op::And | Op::Or | Op::Xor), _) = given.number {
                    let operands = [after.states[0][0], states[1][0]]
                        .map(|[value, mask]| Tnum::masked(value, mask));
                    let result = op.plain(&operands).tnum();
                    state[0] = [state[0][0] | result.value(), state[0][1] & result.mask()];
                }
            }
        }
        Some(reduced)
    }
}
