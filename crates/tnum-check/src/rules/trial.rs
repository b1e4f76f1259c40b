//! One input to a function, and what its rule asks of it.

use std::sync::Arc;

use tnum::DynWord;

use super::rule::{Holding, Members, Rule, X};
use super::state::{Parts, State, Test};
use super::usage::{Input, Source, Usage, Variant};
use crate::layout::Meaning;
use crate::machine::Word;

/// The members and the arguments of one call.
#[derive(Clone)]
pub(crate) struct Trial<W = DynWord> {
    pub(crate) variant: Arc<Variant>,
    pub(crate) members: Members<W>,
    pub(crate) states: Vec<State<W>>,
    /// The words that must not matter.
    pub(crate) free: Vec<W>,
}

impl<W: Copy> Trial<W> {
    pub(crate) fn words(&self) -> impl Iterator<Item = W> {
        let states = self.states.iter().flatten().flatten();
        self.members.iter().chain(states).chain(&self.free).copied()
    }

    pub(crate) fn map<V>(&self, convert: &dyn Fn(W) -> V) -> Trial<V> {
        let state = |state: &State<W>| state.iter().map(|words| words.map(convert)).collect();
        Trial {
            variant: self.variant.clone(),
            members: self.members.map(convert),
            states: self.states.iter().map(state).collect(),
            free: self.free.iter().copied().map(convert).collect(),
        }
    }
}

pub(crate) struct Outputs<W> {
    pub(crate) states: Vec<State<W>>,
    /// 0 for a function that returns none.
    pub(crate) result: W,
    /// 0 without a fork, 1 if it repeats the instruction, and 2 if it goes on after it.
    pub(crate) fork: W,
}

/// One thing that must be so after a call, wherever `when` holds.
pub(crate) struct Goal<'a, W: Word> {
    pub(crate) when: W::Bool,
    pub(crate) test: Test<W>,
    /// The promise and the index of the view, or `None` for the returned integer.
    pub(crate) about: Option<(&'a Holding, usize)>,
}

impl Usage {
    /// Changes a trial so that it meets by its form what it can of its variant.
    pub(crate) fn fit<W: Word>(&self, trial: &mut Trial<W>) {
        let variant = trial.variant.clone();
        trial.members = variant.fit_members(trial.members);
        for given in variant.rule.given.iter().rev() {
            for (index, view, bits) in given.parts.views(self.layout(given.state)) {
                if matches!(view.meaning, Meaning::KnownBits(_)) && bits == view.bits {
                    let [value, mask] = &mut trial.states[given.state][index];
                    *value = given.number.of(trial.members).resize(bits, false) & !*mask;
                }
            }
        }
        if let Some(constant) = &variant.rule.constant {
            self.make_constant(trial, constant);
        }
        if variant.rule.is_one_register {
            trial.states[1] = trial.states[0].clone();
        }
    }

    /// Leaves some parts of an input with nothing but their number.
    pub(crate) fn make_constant<W: Word>(&self, trial: &mut Trial<W>, given: &Holding) {
        for (index, view, bits) in given.parts.views(self.layout(given.state)) {
            let words = &mut trial.states[given.state][index];
            *words = view.only(*words, bits, given.number.of(trial.members));
        }
    }

    /// What a rule requires of each view of the inputs, with that view's words.
    pub(crate) fn requirements<W: Word>(
        &self,
        rule: &Rule,
        members: Members<W>,
        states: &[State<W>],
    ) -> Vec<([W; 2], W::Bool)> {
        let mut requirements = Vec::new();
        let holdings = rule.given.iter().map(|given| (given, false));
        for (given, is_constant) in holdings.chain(rule.constant.iter().map(|given| (given, true)))
        {
            let number = given.number.of(members);
            for (index, view, bits) in given.parts.views(self.layout(given.state)) {
                let words = states[given.state][index];
                let only = view.only(words, bits, number);
                requirements.push(match is_constant {
                    true => (words, words[0].equals(only[0]) & words[1].equals(only[1])),
                    false => (words, view.holds(words, bits, number)),
                });
            }
        }
        requirements
    }

    /// Whether the function owes anything for a trial.
    pub(crate) fn admits<W: Word>(&self, trial: &Trial<W>) -> W::Bool {
        let (rule, members) = (&trial.variant.rule, trial.members);
        let requirements = self.requirements(rule, members, &trial.states).into_iter();
        requirements.fold(rule.condition.of(members), |all, (_, it)| all & it)
    }

    /// The entry's input words.
    pub(crate) fn arguments<W: Word>(&self, trial: &Trial<W>) -> Vec<W> {
        let (mut words, mut states) = (Vec::with_capacity(8), trial.states.iter());
        let mut free = trial.free.iter().copied();
        for port in &self.inputs {
            match &port.kind {
                Input::State(layout) => {
                    words.extend_from_slice(states.next().map_or(&[], |it| it.as_flattened()));
                    words.extend(free.by_ref().take(layout.free.len()));
                }
                Input::Number(Source::Free) => words.extend(free.next()),
                Input::Number(source) => words.extend(trial.variant.number(*source, trial.members)),
            }
        }
        let narrow = words.iter_mut().filter(|word| word.bit_width() != 64);
        narrow.for_each(|word| *word = word.resize(64, false));
        words
    }

    /// Reads the entry's output words.
    pub(crate) fn read<W: Word>(&self, words: &[W]) -> Outputs<W> {
        let (mut words, zero) = (words.iter().copied(), W::from_bits(0, 64));
        let mut next = |bits| words.next().unwrap_or(zero).resize(bits, false);
        let states = self.outputs.iter().map(|port| {
            let views = port.kind.views.iter();
            Vec::from_iter(views.map(|view| [next(view.bits), next(view.bits)]))
        });
        Outputs {
            states: states.collect(),
            result: next(64),
            fork: next(64),
        }
    }

    /// All that must be so of the entry's output words. Tests and proofs both ask this.
    pub(crate) fn goals<'a, W: Word>(&self, trial: &'a Trial<W>, words: &[W]) -> Vec<Goal<'a, W>> {
        let (rule, members, outputs) = (&trial.variant.rule, trial.members, &self.read(words));
        let is_right = rule
            .returned
            .is_right(outputs.result, members, &trial.states);
        let mut goals = vec![Goal {
            when: W::truth(true),
            test: Test::Holds(is_right),
            about: None,
        }];
        for promise in &rule.promised {
            let number = promise.number.of(members);
            let when = rule.returned.makes_promises(outputs.result)
                & !self.fork_covers(outputs, [X.of(members), number]);
            for (index, view, bits) in promise.parts.views(&self.outputs[promise.state].kind) {
                let tests = view.tests(outputs.states[promise.state][index], bits, number);
                let about = Some((promise, index));
                goals.extend(tests.into_iter().map(|test| Goal { when, test, about }));
            }
        }
        goals
    }

    /// Whether a fork takes care of the destination's number, given before and after the instruction.
    fn fork_covers<W: Word>(&self, outputs: &Outputs<W>, numbers: [W; 2]) -> W::Bool {
        let (true, Some(port), Some(copy)) =
            (self.may_fork, self.outputs.last(), outputs.states.last())
        else {
            return W::truth(false);
        };
        (1..)
            .zip(numbers)
            .fold(W::truth(false), |any, (kind, number)| {
                let is_of_kind = outputs.fork.equals(number.literal(kind));
                let views = Parts::ALL.views(&port.kind);
                any | views.fold(is_of_kind, |all, (index, view, bits)| {
                    all & view.holds(copy[index], bits, number)
                })
            })
    }
}
