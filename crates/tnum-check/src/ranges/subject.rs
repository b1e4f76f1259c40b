//! A function on states, and one input to it.

use super::rule::{Holding, Members, Rule, X};
use super::state::{Parts, State, Test};
use crate::layout::{Layout, Meaning};
use crate::lower::Lowered;
use crate::machine::Word;
use crate::report::Row;

/// Where a callee has an argument or its result.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passing {
    ByValue(usize),
    ByPointer(usize),
    AsResult,
    /// Only the entry knows.
    Indirectly,
}

/// Where an integer argument comes from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    /// One of [`Variant::numbers`].
    Variant(usize),
    /// The low bits of a member.
    Member(usize, u32),
    /// It must not matter.
    Free,
}

#[derive(Clone)]
pub(super) struct Port<T> {
    pub(super) name: String,
    pub(super) passing: Passing,
    pub(super) kind: T,
}

#[derive(Clone)]
pub(super) enum Input {
    State(Layout),
    Number(Source),
}

/// One case of a function, such as an opcode, which is proved by itself.
#[derive(Clone)]
pub(super) struct Variant {
    pub(super) label: String,
    pub(super) numbers: Vec<u64>,
    /// Members that are constants here. Other variants have their other values.
    pub(super) pinned: Vec<(usize, u64)>,
    pub(super) rule: Rule,
}

impl Variant {
    pub(super) fn new(label: impl Into<String>, numbers: &[u64], rule: Rule) -> Self {
        Self {
            label: label.into(),
            numbers: numbers.to_vec(),
            pinned: Vec::new(),
            rule,
        }
    }
}

/// What one row of the report is about.
pub(super) struct Claim {
    pub(super) op: String,
    pub(super) variants: Vec<Variant>,
}

impl Claim {
    pub(super) fn new(op: impl Into<String>, variants: impl IntoIterator<Item = Variant>) -> Self {
        Self {
            op: op.into(),
            variants: variants.into_iter().collect(),
        }
    }

    pub(super) fn single(op: impl Into<String>, rule: Rule) -> Self {
        Self::new(op, [Variant::new("", &[], rule)])
    }
}

/// Whether a function's rule stands in for its body in the proofs of its callers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Summary {
    /// They need to know more than the rule says.
    Never,
    /// Unless it is refuted: its callers may yet be sound.
    IfSound,
    /// Even then, since it has too many callers to prove with its body.
    Always,
    /// Also in a caller's last attempt, since no solver could handle its body.
    Indispensable,
}

/// How a function is called, and what it owes.
pub(crate) struct Usage {
    /// In the order of the entry's input words.
    pub(super) inputs: Vec<Port<Input>>,
    /// The entry gives these, then the returned integer if there is one, then [`Outputs::fork`].
    pub(super) outputs: Vec<Port<Layout>>,
    /// Whether the last output is a copy of the destination that the verifier may go on with.
    pub(super) may_fork: bool,
    pub(super) claims: Vec<Claim>,
    pub(super) summary: Summary,
}

pub(crate) struct Subject {
    pub(crate) blank: Row,
    pub(crate) lowered: Lowered,
    pub(crate) usage: Usage,
}

/// The members and the arguments of one call.
#[derive(Clone)]
pub(super) struct Trial<W> {
    pub(super) members: Members<W>,
    pub(super) states: Vec<State<W>>,
    /// The words that must not matter.
    pub(super) free: Vec<W>,
}

pub(super) struct Outputs<W> {
    pub(super) states: Vec<State<W>>,
    /// 0 for a function that returns none.
    pub(super) result: W,
    /// 0 without a fork, 1 if it repeats the instruction, and 2 if it goes on after it.
    pub(super) fork: W,
}

/// One thing that must be so after a call, wherever `when` holds.
pub(super) struct Goal<'a, W: Word> {
    pub(super) when: W::Bool,
    pub(super) test: Test<W>,
    /// The promise and the index of the view, or `None` for the returned integer.
    pub(super) about: Option<(&'a Holding, usize)>,
}

impl Usage {
    pub(super) fn states(&self) -> impl Iterator<Item = (&Port<Input>, &Layout)> {
        self.inputs.iter().filter_map(|port| match &port.kind {
            Input::State(layout) => Some((port, layout)),
            Input::Number(_) => None,
        })
    }

    pub(super) fn layout(&self, state: usize) -> &Layout {
        self.states()
            .nth(state)
            .expect("a rule fits its function")
            .1
    }

    /// Whether it is a function of `cnum.c`.
    pub(super) fn is_on_arcs(&self) -> bool {
        (self.outputs.iter().flat_map(|port| &port.kind.views))
            .all(|view| view.meaning == Meaning::Circular)
    }

    pub(super) fn free_words(&self) -> usize {
        let words = self.inputs.iter().map(|port| match &port.kind {
            Input::State(layout) => layout.free.len(),
            Input::Number(source) => usize::from(*source == Source::Free),
        });
        words.sum()
    }

    /// Changes a trial so that it meets by its form what it can of a variant.
    pub(super) fn fit<W: Word>(&self, variant: &Variant, trial: &mut Trial<W>) {
        let rule = &variant.rule;
        for given in rule.given.iter().rev() {
            for (index, view, bits) in given.parts.views(self.layout(given.state)) {
                if matches!(view.meaning, Meaning::KnownBits(_)) && bits == view.bits {
                    let [value, mask] = &mut trial.states[given.state][index];
                    *value = given.number.of(trial.members).resize(bits, false) & !*mask;
                }
            }
        }
        if let Some(Holding {
            state,
            parts,
            number,
        }) = &rule.constant
        {
            for (index, view, bits) in parts.views(self.layout(*state)) {
                let words = &mut trial.states[*state][index];
                *words = view.only(*words, bits, number.of(trial.members));
            }
        }
        if rule.is_one_register {
            trial.states[1] = trial.states[0].clone();
        }
    }

    /// What a rule requires of each view of the inputs, with that view's words.
    pub(super) fn requirements<W: Word>(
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

    pub(super) fn admits<W: Word>(
        &self,
        rule: &Rule,
        members: Members<W>,
        states: &[State<W>],
    ) -> W::Bool {
        let requirements = self.requirements(rule, members, states).into_iter();
        requirements.fold(rule.condition.of(members), |all, (_, required)| {
            all & required
        })
    }

    /// The entry's input words.
    pub(super) fn arguments<W: Word>(&self, variant: &Variant, trial: &Trial<W>) -> Vec<W> {
        let (mut words, mut states) = (Vec::new(), trial.states.iter());
        let mut free = trial.free.iter().copied();
        for port in &self.inputs {
            match &port.kind {
                Input::State(layout) => {
                    words.extend(states.next().into_iter().flatten().flatten());
                    words.extend(free.by_ref().take(layout.free.len()));
                }
                Input::Number(Source::Free) => words.extend(free.next()),
                Input::Number(source) => words.extend(variant.number(*source, trial.members)),
            }
        }
        words
            .into_iter()
            .map(|word| word.resize(64, false))
            .collect()
    }

    /// Reads the entry's output words.
    pub(super) fn read<W: Word>(&self, words: &[W]) -> Outputs<W> {
        let mut words = words.iter().copied();
        let mut next = |bits| {
            words
                .next()
                .unwrap_or_else(|| W::from_bits(0, 64))
                .resize(bits, false)
        };
        let mut state = |layout: &Layout| {
            layout
                .views
                .iter()
                .map(|view| [next(view.bits), next(view.bits)])
                .collect()
        };
        Outputs {
            states: self.outputs.iter().map(|port| state(&port.kind)).collect(),
            result: next(64),
            fork: next(64),
        }
    }

    pub(super) fn goals<'a, W: Word>(
        &self,
        rule: &'a Rule,
        members: Members<W>,
        outputs: &Outputs<W>,
    ) -> Vec<Goal<'a, W>> {
        let mut goals = vec![Goal {
            when: W::truth(true),
            test: Test::Holds(rule.returned.is_right(outputs.result, members)),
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

impl Variant {
    /// Makes the members meet by their form what they can.
    pub(super) fn fit_members<W: Word>(&self, mut members: Members<W>) -> Members<W> {
        for &(index, value) in &self.pinned {
            members[index] = W::from_bits(value.into(), 64);
        }
        if self.rule.is_one_register {
            members[1] = members[0];
        }
        if self.rule.has_immediate {
            members[1] = members[2].resize(32, false).resize(64, true);
        }
        members
    }

    /// An integer argument, unless it is free.
    pub(super) fn number<W: Word>(&self, source: Source, members: Members<W>) -> Option<W> {
        match source {
            Source::Variant(index) => Some(W::from_bits(self.numbers[index].into(), 64)),
            Source::Member(index, bits) => Some(members[index].resize(bits, false)),
            Source::Free => None,
        }
    }
}
