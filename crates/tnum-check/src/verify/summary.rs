//! Puts a callee's rule in the place of its body.
//!
//! Each view that the call changed becomes two new variables. All that is kept of them is that
//! they hold the promised number if the callee was given what its rule requires. That is true of
//! the real values, so whatever is proved with it holds for the real code.

use std::collections::HashSet;

use tnum::internal::BitVector;
use tnum_solver::Term;

use crate::layout::Layout;
use crate::machine::{EndedCall, Slots, Summarizer};
use crate::program::{Call, FaultKind, pointed_slot};
use crate::rules::{
    Holding, Input, Members, Number, Passing, Rule, Source, State, Subject, Usage, Variant,
};

/// Something true that matters only to a query with one of these variables.
pub(super) struct Fact {
    pub(super) about: Vec<Term>,
    pub(super) holds: Term,
    /// The index of the premise under which it holds, if it has one.
    pub(super) premise: Option<usize>,
}

/// That a call is made, and that it meets each thing that the callee's rule requires.
pub(super) struct Premise {
    pub(super) is_called: Term,
    /// Each with the width of the view that it is about.
    pub(super) required: Vec<(Term, u32)>,
}

impl Premise {
    pub(super) fn is_met(&self) -> Term {
        self.is_called & Term::all(self.required.iter().map(|&(required, _)| required))
    }
}

pub(super) struct Summaries<'a, 'r> {
    callees: Vec<&'a Subject>,
    members: Members<Term>,
    caller: &'r Rule,
    pub(super) facts: Vec<Fact>,
    pub(super) premises: Vec<Premise>,
    pub(super) used: HashSet<&'a str>,
}

impl<'a, 'r> Summaries<'a, 'r> {
    pub(super) fn new(callees: Vec<&'a Subject>, caller: &'r Rule, members: Members<Term>) -> Self {
        Self {
            callees,
            members,
            caller,
            facts: Vec::new(),
            premises: Vec::new(),
            used: HashSet::new(),
        }
    }

    /// The members for which a callee's rule may be of use. Any would be sound.
    fn instances(&self, usage: &Usage, rule: &Rule) -> Vec<Members<Term>> {
        let [x, y, third, choice] = self.members;
        // The numbers that the caller's states hold at its start, and must hold at its end.
        let [given, promised] = [&self.caller.given, &self.caller.promised]
            .map(|all| Vec::from_iter(all.iter().map(|it| it.number.of(self.members))));
        let is_second = |given: &Holding| matches!(given.number, Number::Member(1));
        let mut pairs = Vec::new();
        if rule.given.iter().any(is_second) {
            pairs.push([x, y]);
            // A negation is done as a subtraction, and a subtraction of arcs as an addition.
            let low = |number: Term| number.zero_extend(32);
            let is_promised = |number| promised.iter().any(|&it| low(it) == low(number));
            if is_promised(x.wrapping_neg()) {
                pairs.extend([[x.zero(), x], [x.zero(), x.wrapping_neg()]]);
            }
            if usage.is_on_arcs() && is_promised(x.wrapping_sub(y)) {
                pairs.push([x, y.wrapping_neg()]);
            }
        } else {
            pairs.extend(promised.iter().map(|&number| [number, y]));
            // A whole register is reduced once it is up to date, but its arcs one by one.
            if usage.is_on_arcs() || promised.is_empty() {
                pairs.extend(given.iter().map(|&number| [number, y]));
            }
        }
        let mut seen = HashSet::new();
        pairs.retain(|&pair| seen.insert(pair));
        pairs.iter().map(|&[x, y]| [x, y, third, choice]).collect()
    }

    /// `None`, with nothing changed, where the call is not of a form that was proved.
    fn replace(&mut self, usage: &Usage, ended: &mut EndedCall<Term>) -> Option<()> {
        let (call, before) = (ended.call, ended.before);
        let (mut starts, mut states, mut fixed) = (Vec::new(), Vec::new(), Vec::new());
        for (port, layout) in usage.states() {
            let start =
                start_of(port.passing, call, before).filter(|start| !starts.contains(start))?;
            for (member, value) in &layout.fixed {
                let word = before.word(start + member.slot)?;
                fixed.push(word.equals(word.literal((*value).into())));
            }
            // The callee was proved with these set.
            for member in &layout.free {
                before.word(start + member.slot)?;
            }
            states.push(state_at(start, layout, before)?);
            starts.push(start);
        }
        let passed = |index: usize| before.word(call.parameters[index]);
        let is_this_call = |variant: &&Variant| {
            (usage.inputs.iter()).all(|port| match (&port.kind, port.passing) {
                (Input::State(_), _) => true,
                (Input::Number(Source::Variant(number)), Passing::ByValue(index)) => {
                    passed(index).and_then(Term::as_constant)
                        == Some(variant.numbers[*number].into())
                }
                (Input::Number(Source::Variant(_)), _) => {
                    port.name.is_empty() && !variant.rule.is_one_register
                }
                (Input::Number(Source::Member(..)), Passing::ByValue(_)) => true,
                (Input::Number(_), _) => false,
            })
        };
        let rule = &usage.variants().find(is_this_call)?.rule;
        let mut outputs = Vec::new();
        for port in &usage.outputs {
            let start = start_of(port.passing, call, before)?;
            outputs.push((start, state_at(start, &port.kind, ended.after)?));
        }

        let mut instances = self.instances(usage, rule);
        for port in &usage.inputs {
            if let (Input::Number(Source::Member(member, _)), Passing::ByValue(index)) =
                (&port.kind, port.passing)
            {
                let number = passed(index)?.zero_extend(64);
                instances.iter_mut().for_each(|it| it[*member] = number);
            }
        }
        let first_premise = self.premises.len();
        self.premises.extend(instances.iter().map(|&members| {
            let of_views = usage.requirements(rule, members, &states).into_iter();
            let of_views = of_views.map(|(words, required)| (required, words[0].width()));
            let others = fixed.iter().copied().chain([rule.condition.of(members)]);
            let required = others.map(|required| (required, 64)).chain(of_views);
            Premise {
                is_called: ended.guard,
                required: required.collect(),
            }
        }));
        for promise in &rule.promised {
            let (port, (start, state)) = (&usage.outputs[promise.state], &outputs[promise.state]);
            let old = state_at(*start, &port.kind, before);
            for (index, view, bits) in promise.parts.views(&port.kind) {
                if old.as_ref().is_some_and(|old| old[index] == state[index])
                    || state[index].iter().all(|word| word.as_constant().is_some())
                {
                    continue;
                }
                let words = view.members.each_ref().map(|member| {
                    let word = Term::fresh(&member.path, view.bits);
                    ended.after.store(start + member.slot, word);
                    word
                });
                let fact = |(premise, &members)| Fact {
                    about: words.to_vec(),
                    holds: view.holds(words, bits, promise.number.of(members)),
                    premise: Some(premise),
                };
                (self.facts).extend((first_premise..).zip(&instances).map(fact));
            }
        }
        let is_covered = Term::any(self.premises[first_premise..].iter().map(Premise::is_met));
        for (fault, happens) in ended.faults.iter_mut() {
            // The callee ends, but what follows is lost for the inputs whose loop was cut short here.
            if fault.kind != FaultKind::Unfinished {
                *happens = *happens & !is_covered;
            }
        }
        Some(())
    }
}

impl Summarizer<Term> for Summaries<'_, '_> {
    fn knows(&self, function: &str) -> bool {
        self.callees.iter().any(|it| it.lowered.name == function)
    }

    fn summarize(&mut self, mut ended: EndedCall<Term>) {
        let is_called = |callee: &&Subject| callee.lowered.name == ended.call.function;
        if let Some(callee) = self.callees.iter().copied().find(is_called)
            && self.replace(&callee.usage, &mut ended).is_some()
        {
            self.used.insert(&callee.lowered.name);
        }
    }
}

/// The first slot of a state, if that is the same for all inputs.
fn start_of(passing: Passing, call: &Call, slots: &Slots<Term>) -> Option<usize> {
    match passing {
        Passing::ByValue(index) => Some(call.parameters[index]),
        Passing::ByPointer(index) => {
            pointed_slot(slots.word(call.parameters[index])?.as_constant()?)
        }
        Passing::AsResult => Some(call.result),
        Passing::Indirectly => None,
    }
}

fn state_at(start: usize, layout: &Layout, slots: &Slots<Term>) -> Option<State<Term>> {
    let views = layout.views.iter().map(|view| {
        let [first, second] = [0, 1].map(|side| slots.word(start + view.members[side].slot));
        Some([first?, second?]).filter(|words| words.iter().all(|word| word.width() == view.bits))
    });
    views.collect()
}
