//! A call on symbols: what is known of it, and what is to be shown.

use std::collections::BTreeSet;

use tnum::DynWord;
use tnum::internal::BitVector;
use tnum_solver::{Model, Term};

use super::checker::Checker;
use super::state::Test;
use super::subject::{Summary, Trial, Variant};
use super::summary::{Fact, Premise, Summaries};
use crate::machine::{self, Word};

/// That all the goals hold wherever `when` does.
pub(super) struct Query {
    pub(super) when: Term,
    pub(super) goals: Vec<Term>,
    /// The width of the view that it is about.
    pub(super) bits: u32,
}

/// A call on symbols.
pub(super) struct Formula<'a> {
    pub(super) trial: Trial<Term>,
    pub(super) condition: Term,
    pub(super) facts: Vec<Fact>,
    pub(super) premises: Vec<Premise>,
    pub(super) queries: Vec<Query>,
    pub(super) used: BTreeSet<&'a str>,
}

impl Formula<'_> {
    pub(super) fn all_facts(&self) -> Vec<Term> {
        let facts = self.facts.iter().map(|fact| match fact.premise {
            Some(premise) => self.premises[premise].is_met().implies(fact.holds),
            None => fact.holds,
        });
        facts.chain([self.condition]).collect()
    }

    pub(super) fn evaluate(&self, model: &Model) -> Trial<DynWord> {
        let value = |term: Term| DynWord::from_bits(model.evaluate(term), term.width());
        let state = |state: &Vec<[Term; 2]>| state.iter().map(|words| words.map(value)).collect();
        Trial {
            members: self.trial.members.map(value),
            states: self.trial.states.iter().map(state).collect(),
            free: self.trial.free.iter().copied().map(value).collect(),
        }
    }
}

impl<'a> Checker<'a> {
    /// With a width, every input is a signed number of that many bits.
    pub(super) fn formula(
        &self,
        variant: &Variant,
        least_summary: Summary,
        width: Option<u32>,
    ) -> Formula<'a> {
        let fresh = |name: &str, bits: u32| {
            Term::fresh(name, width.unwrap_or(bits).min(bits)).sign_extend(bits)
        };
        let members = variant.fit_members([(); 4].map(|()| fresh("member", 64)));
        let states = self.usage.states().map(|(_, layout)| {
            let views = layout.views.iter();
            views
                .map(|view| {
                    view.members
                        .each_ref()
                        .map(|member| fresh(&member.path, view.bits))
                })
                .collect()
        });
        let mut trial = Trial {
            members,
            states: states.collect(),
            free: (0..self.usage.free_words())
                .map(|_| Term::fresh("free", 64))
                .collect(),
        };
        self.usage.fit(variant, &mut trial);
        if self.usage.is_on_arcs() && width.is_none() {
            // With each start given by its distance to a member, the members drop out of most sums.
            for (index, state) in trial.states.iter_mut().enumerate() {
                let given = variant.rule.given.iter().find(|given| given.state == index);
                let member = given.map_or(members[0], |given| given.number.of(members));
                let start = &mut state[0][0];
                *start = member
                    .zero_extend(start.width())
                    .wrapping_sub(Term::fresh("distance", start.width()));
            }
        }

        let callees = self
            .callees
            .iter()
            .copied()
            .filter(|(_, usage)| usage.summary >= least_summary);
        let mut summaries = Summaries::new(callees.collect(), &variant.rule, members);
        let (program, arguments) = (
            &self.subject.lowered.program,
            self.usage.arguments(variant, &trial),
        );
        let outcome =
            machine::run_summarizing(program, &arguments, self.settings(), &mut summaries);

        let of_members = Term::variables_in(&members);
        let requirements = self
            .usage
            .requirements(&variant.rule, members, &trial.states);
        let mut facts = summaries.facts;
        facts.extend(requirements.into_iter().map(|(words, holds)| {
            let mut about = Term::variables_in(&words);
            about.retain(|variable| !of_members.contains(variable));
            Fact {
                about,
                holds,
                premise: None,
            }
        }));
        let outputs = self.usage.read(&outcome.results);
        let of_faults = Query {
            when: true.into(),
            goals: vec![!outcome.is_faulty()],
            bits: 64,
        };
        let of_goals = self
            .usage
            .goals(&variant.rule, members, &outputs)
            .into_iter()
            .map(|goal| Query {
                when: goal.when,
                goals: match goal.test {
                    Test::IsZero(word) => (0..word.width()).map(|index| !word.bit(index)).collect(),
                    Test::Holds(condition) => vec![condition],
                },
                bits: goal.about.map_or(64, |(promise, view)| {
                    self.usage.outputs[promise.state].kind.views[view].bits
                }),
            });
        let mut queries: Vec<_> = [of_faults].into_iter().chain(of_goals).collect();
        queries.retain(|query| {
            query.when != false.into() && query.goals.iter().any(|&goal| goal != true.into())
        });
        Formula {
            trial,
            condition: variant.rule.condition.of(members),
            facts,
            premises: summaries.premises,
            queries,
            used: summaries.used,
        }
    }
}
