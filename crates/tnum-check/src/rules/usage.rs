//! How a function is called, and what it owes.

use std::sync::Arc;

use super::rule::{Members, Rule};
use crate::contract::Specification;
use crate::layout::{Layout, Meaning};
use crate::lower::Lowered;
use crate::machine::Word;
use crate::report::Row;

/// Where a callee has an argument or its result.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Passing {
    ByValue(usize),
    ByPointer(usize),
    AsResult,
    /// Only the entry knows.
    Indirectly,
}

/// Where an integer argument comes from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Source {
    /// One of [`Variant::numbers`].
    Variant(usize),
    /// The low bits of a member.
    Member(usize, u32),
    /// It must not matter.
    Free,
}

#[derive(Clone)]
pub(crate) struct Port<T> {
    pub(crate) name: String,
    pub(crate) passing: Passing,
    pub(crate) kind: T,
}

impl<T> Port<T> {
    pub(super) fn new(name: &str, passing: Passing, kind: T) -> Self {
        Self {
            name: name.to_owned(),
            passing,
            kind,
        }
    }
}

#[derive(Clone)]
pub(crate) enum Input {
    State(Layout),
    Number(Source),
}

/// One case of a function, such as an opcode, which is proved by itself.
#[derive(Clone)]
pub(crate) struct Variant {
    pub(crate) label: String,
    pub(crate) numbers: Vec<u64>,
    /// Members that are constants here. Other variants have their other values.
    pub(crate) pinned: Vec<(usize, u64)>,
    pub(crate) rule: Rule,
}

impl Variant {
    pub(crate) fn new(label: impl Into<String>, numbers: &[u64], rule: Rule) -> Self {
        Self {
            label: label.into(),
            numbers: numbers.to_vec(),
            pinned: Vec::new(),
            rule,
        }
    }

    pub(crate) fn pin(mut self, member: usize, value: u32) -> Self {
        self.pinned.push((member, value.into()));
        self
    }

    /// Makes the members meet by their form what they can.
    pub(crate) fn fit_members<W: Word>(&self, mut members: Members<W>) -> Members<W> {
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
    pub(crate) fn number<W: Word>(&self, source: Source, members: Members<W>) -> Option<W> {
        match source {
            Source::Variant(index) => Some(W::from_bits(self.numbers[index].into(), 64)),
            Source::Member(index, bits) => Some(members[index].resize(bits, false)),
            Source::Free => None,
        }
    }
}

impl From<Rule> for Variant {
    fn from(rule: Rule) -> Self {
        Self::new("", &[], rule)
    }
}

/// What one row of the report is about.
pub(crate) struct Claim {
    pub(crate) op: String,
    pub(crate) variants: Vec<Arc<Variant>>,
}

impl Claim {
    pub(crate) fn new(op: impl Into<String>, variants: Vec<Variant>) -> Self {
        Self {
            op: op.into(),
            variants: variants.into_iter().map(Arc::new).collect(),
        }
    }
}

/// Whether a function's rule stands in for its body in the proofs of its callers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(crate) enum Summary {
    /// They need to know more than the rule says.
    #[default]
    Never,
    /// Unless it is refuted: its callers may yet be sound.
    IfSound,
    /// Even then, since it has too many callers to prove with its body.
    Always,
    /// Also in a caller's last attempt, since no solver could handle its body.
    Indispensable,
}

#[derive(Default)]
pub(crate) struct Usage {
    /// In the order of the entry's input words.
    pub(crate) inputs: Vec<Port<Input>>,
    /// The entry gives these, then the returned integer if there is one, then the kind of fork.
    pub(crate) outputs: Vec<Port<Layout>>,
    /// Whether the last output is a copy of the destination that the verifier may go on with.
    pub(crate) may_fork: bool,
    pub(crate) claims: Vec<Claim>,
    pub(crate) summary: Summary,
    /// Whether its states have members that no role describes. They are left unset.
    pub(crate) has_unset_members: bool,
    /// The contract, if it is an operator whose states are all tnums.
    pub(crate) on_tnums: Option<Arc<Specification>>,
}

/// A function that is ready to be checked.
pub(crate) struct Subject {
    pub(crate) blank: Row,
    pub(crate) lowered: Lowered,
    pub(crate) usage: Usage,
}

impl Usage {
    pub(crate) fn states(&self) -> impl Iterator<Item = (&Port<Input>, &Layout)> {
        self.inputs.iter().filter_map(|port| match &port.kind {
            Input::State(layout) => Some((port, layout)),
            Input::Number(_) => None,
        })
    }

    pub(crate) fn layout(&self, state: usize) -> &Layout {
        self.states()
            .nth(state)
            .expect("a rule fits its function")
            .1
    }

    pub(crate) fn variants(&self) -> impl Iterator<Item = &Variant> {
        (self.claims.iter().flat_map(|claim| &claim.variants)).map(|variant| &**variant)
    }

    fn layouts(&self) -> impl Iterator<Item = &Layout> {
        let outputs = self.outputs.iter().map(|port| &port.kind);
        self.states().map(|(_, layout)| layout).chain(outputs)
    }

    /// The width of its widest state.
    pub(crate) fn bits(&self) -> u32 {
        self.layouts().map(Layout::bits).max().unwrap_or(64)
    }

    /// Whether it is a function of `cnum.c`.
    pub(crate) fn is_on_arcs(&self) -> bool {
        (self.layouts().flat_map(|layout| &layout.views))
            .all(|view| view.meaning == Meaning::Circular)
    }

    pub(crate) fn free_words(&self) -> usize {
        let words = self.inputs.iter().map(|port| match &port.kind {
            Input::State(layout) => layout.free.len(),
            Input::Number(source) => usize::from(*source == Source::Free),
        });
        words.sum()
    }
}

impl Subject {
    /// Whether its proofs may use another's rule. An operator on tnums stands by itself.
    pub(crate) fn relies_on(&self, other: &Self) -> bool {
        let (name, calls) = (&other.lowered.name, &self.lowered.program.calls);
        other.usage.summary != Summary::Never
            && self.usage.on_tnums.is_none()
            && *name != self.lowered.name
            && calls.iter().any(|call| call.function == *name)
    }
}
