//! Puts the queries of one formula to the solver. Each gets only the facts that bear on it.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use tnum_solver::{Answer, Deadline, Model, Solver, Term};

use super::checker::{Attempt, Checker, Setback};
use super::formula::{Formula, Query};
use super::products::linearized;
use super::summary::Fact;
use crate::rules::Test;

/// A model of `facts` in which a goal fails, or `None` where there is proved to be none.
///
/// Every question to the solver goes through here.
pub(super) fn refute(facts: &[Term], goals: &[Term], limit: Duration) -> Attempt<Option<Model>> {
    match Solver::Cadical.refute(facts, goals, Deadline::after(limit)) {
        Ok(Answer::Unsat) => Ok(None),
        Ok(Answer::Sat(model)) => Ok(Some(model)),
        Ok(Answer::Unknown) => Err(Setback::TooHard(
            "the solver ran out of time or memory; `--timeout` gives it more time".to_owned(),
        )),
        Err(error) => Err(Setback::Unknown(error.to_string())),
    }
}

/// A model of all the conditions, or `None` where there is proved to be none.
pub(super) fn search(conditions: &[Term], limit: Duration) -> Attempt<Option<Model>> {
    refute(conditions, &[false.into()], limit)
}

pub(super) struct Queries<'a> {
    pub(super) checker: &'a Checker<'a>,
    pub(super) formula: &'a Formula<'a>,
    pub(super) asks_whole: bool,
    /// Whether products and quotients give way to unknowns that obey a few laws.
    pub(super) linearizes: bool,
    /// For all queries together. Each also has the time limit of the options.
    pub(super) deadline: Deadline,
    /// Set once a query has had a product or a quotient.
    pub(super) is_nonlinear: &'a mut bool,
    /// For a premise and a condition, whether the premise is proved to be met under it.
    pub(super) is_met: HashMap<(usize, Term), bool>,
}

impl Queries<'_> {
    /// A model of all the facts in which the query fails.
    pub(super) fn counterexample(&mut self, query: &Query) -> Attempt<Option<Model>> {
        // After a fork, the callees are given the number only where the fork does not have it.
        let context = query.when | (!self.checker.usage.may_fork).into();
        match self.ask_locally(query, context)? {
            // The facts that were left out may yet prove it, or say what the rest of the input is.
            Some(_) if !self.formula.facts.is_empty() => {
                self.ask(&self.formula.facts_and(query.when), query)
            }
            reply => Ok(reply),
        }
    }

    fn goals(&self, query: &Query) -> Vec<Term> {
        match query.goal {
            Test::IsZero(word) if !self.asks_whole => {
                (0..word.width()).map(|it| !word.bit(it)).collect()
            }
            goal => vec![goal.condition()],
        }
    }

    fn ask(&mut self, facts: &[Term], query: &Query) -> Attempt<Option<Model>> {
        let (checker, formula, goals) = (self.checker, self.formula, self.goals(query));
        let (mut terms, mut laws) = ([&goals, facts].concat(), Vec::new());
        *self.is_nonlinear |= !Term::nonlinear_in(&terms).is_empty();
        if self.linearizes {
            let [x, y, ..] = formula.trial.members;
            (terms, laws) = linearized(&terms, [x, y], query.bits);
        }
        // Only the functions of `cnum.c` bring sums that cancel.
        if checker.usage.is_on_arcs() || formula.used.iter().any(|it| it.starts_with("cnum")) {
            terms = Term::with_sums_cancelled(&terms);
        }
        let (goals, facts) = terms.split_at(goals.len());
        let limit = self.deadline.remaining().min(checker.setup.options.timeout);
        match self.asks_whole {
            true => search(&[facts, &[!goals[0]]].concat(), limit),
            false => refute(&[facts, &laws].concat(), goals, limit),
        }
    }

    /// Asks with the facts about the query's variables, and about the variables of those facts.
    /// What a callee promises counts only where its premise can be proved under `context`.
    fn ask_locally(&mut self, query: &Query, context: Term) -> Attempt<Option<Model>> {
        let formula = self.formula;
        let (mut facts, mut variables) = (vec![formula.condition, query.when], HashSet::new());
        let mut newest = vec![query.goal.condition(), query.when];
        let mut left = Vec::from_iter(&formula.facts);
        while !newest.is_empty() {
            variables.extend(Term::variables_in(&std::mem::take(&mut newest)));
            let is_needed = |fact: &mut &Fact| fact.about.iter().any(|it| variables.contains(it));
            for fact in left.extract_if(.., is_needed) {
                newest.extend(match fact.premise {
                    Some(index) => (self.proves_premise(index, context))
                        .then(|| formula.premises[index].is_called.implies(fact.holds)),
                    None => Some(fact.holds),
                });
            }
            facts.extend(&newest);
        }
        let is_given = |goal: &Term| facts.contains(goal) || *goal == true.into();
        match self.goals(query).iter().all(is_given) {
            true => Ok(None),
            false => self.ask(&facts, query),
        }
    }

    /// Once for all the queries that need it, and one view at a time.
    fn proves_premise(&mut self, index: usize, context: Term) -> bool {
        if let Some(&is_met) = self.is_met.get(&(index, context)) {
            return is_met;
        }
        self.is_met.insert((index, context), false);
        let premise = &self.formula.premises[index];
        let is_met = premise.required.iter().all(|&(required, bits)| {
            let (when, goal) = (context & premise.is_called, Test::Holds(required));
            matches!(
                self.ask_locally(&Query { when, goal, bits }, context),
                Ok(None)
            )
        });
        self.is_met.insert((index, context), is_met);
        is_met
    }
}
