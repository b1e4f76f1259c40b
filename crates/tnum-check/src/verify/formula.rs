//! A call on symbols: what is known of it, and what is to be shown.

use std::collections::HashSet;

use tnum::DynWord;
use tnum_solver::{Model, Term};

use super::checker::Checker;
use super::summary::{Fact, Premise, Summaries};
use crate::machine::{self, Outcome, Settings, Word};
use crate::rules::{Summary, Test, Trial};

/// That the goal holds wherever `when` does.
pub(super) struct Query {
    pub(super) when: Term,
    pub(super) goal: Test<Term>,
    /// The width of the view that it is about.
    pub(super) bits: u32,
}

pub(super) struct Formula<'a> {
    pub(super) trial: Trial<Term>,
    pub(super) outcome: Outcome<Term>,
    pub(super) condition: Term,
    pub(super) facts: Vec<Fact>,
    pub(super) premises: Vec<Premise>,
    /// One for faults, which include leaving the unrolled part of a loop, and one for each goal.
    pub(super) queries: Vec<Query>,
    /// The callees whose rules stand in for their bodies.
    pub(super) used: HashSet<&'a str>,
}

pub(super) fn evaluate(model: &Model, trial: &Trial<Term>) -> Trial {
    trial.map(&|term| DynWord::from_bits(model.evaluate(term), term.width()))
}

impl Formula<'_> {
    /// All that is known, and one more condition.
    pub(super) fn facts_and(&self, condition: Term) -> Vec<Term> {
        let facts = self.facts.iter().map(|fact| match fact.premise {
            Some(premise) => self.premises[premise].is_met().implies(fact.holds),
            None => fact.holds,
        });
        facts.chain([self.condition, condition]).collect()
    }

    /// The condition that the call keeps its rule.
    pub(super) fn is_sound(&self) -> Term {
        let holds = |query: &Query| query.when.implies(query.goal.condition());
        Term::all(self.queries.iter().map(holds))
    }
}

impl<'a> Checker<'a> {
    /// A callee's body is used if its kind of summary is no more than `inlined`.
    pub(super) fn formula(
        &self,
        trial: Trial<Term>,
        inlined: Summary,
        settings: Settings,
    ) -> Formula<'a> {
        let (usage, rule, members) = (self.usage, &trial.variant.rule, trial.members);
        let callees = self.callees.iter().map(|lemma| lemma.subject);
        let callees = callees.filter(|callee| callee.usage.summary > inlined);
        let mut summaries = Summaries::new(callees.collect(), rule, members);
        let (program, arguments) = (&self.subject.lowered.program, usage.arguments(&trial));
        let outcome = machine::run_summarizing(program, &arguments, settings, &mut summaries);

        let (mut facts, premises, used) = (summaries.facts, summaries.premises, summaries.used);
        let of_members = Term::variables_in(&members);
        for (words, holds) in usage.requirements(rule, members, &trial.states) {
            let mut about = Term::variables_in(&words);
            about.retain(|variable| !of_members.contains(variable));
            facts.extend((holds != true.into()).then_some(Fact {
                about,
                holds,
                premise: None,
            }));
        }
        let mut queries = vec![Query {
            when: true.into(),
            goal: Test::Holds(!outcome.is_faulty()),
            bits: 64,
        }];
        for goal in usage.goals(&trial, &outcome.results) {
            queries.push(Query {
                when: goal.when,
                goal: goal.test,
                bits: goal.about.map_or(64, |(promise, view)| {
                    usage.outputs[promise.state].kind.views[view].bits
                }),
            });
        }
        queries.retain(|query| query.when != false.into() && query.goal.condition() != true.into());
        Formula {
            condition: rule.condition.of(members),
            trial,
            outcome,
            facts,
            premises,
            queries,
            used,
        }
    }
}
