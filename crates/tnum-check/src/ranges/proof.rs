//! The questions that go to the solver: one for faults, and one for each bound that is promised.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::time::Duration;

use tnum::DynWord;
use tnum::internal::BitVector;
use tnum_solver::{Answer, Deadline, Model, Solver, Term};

use super::checker::Checker;
use super::formula::{Formula, Query};
use super::products::linearized;
use super::subject::{Summary, Trial, Variant};
use super::summary::Fact;

const FIRST_NARROW_WIDTH: u32 = 4;

pub(super) enum Verdict<'a> {
    /// Given that these callees are sound. With a width, only for inputs that fit in it.
    Holds(BTreeSet<&'a str>, Option<u32>),
    Fails(Trial<DynWord>),
    Unknown(String),
}

/// Why an attempt came to no verdict.
enum Setback {
    /// The solver's model is not one of the real code.
    Spurious,
    TooHard,
}

fn refute(facts: &[Term], goals: &[Term], limit: Duration) -> Result<Option<Model>, Setback> {
    match Solver::Cadical.refute(facts, goals, Deadline::after(limit)) {
        Ok(Answer::Unsat) => Ok(None),
        Ok(Answer::Sat(model)) => Ok(Some(model)),
        Ok(Answer::Unknown) | Err(_) => Err(Setback::TooHard),
    }
}

/// The queries about one formula. Each gets only the facts that bear on it.
struct Prover<'f, 'a> {
    checker: &'f Checker<'a>,
    formula: &'f Formula<'a>,
    is_narrow: bool,
    /// Set once a product or a quotient has stood in the way.
    is_nonlinear: &'f mut bool,
    /// For a premise and a condition, whether the premise is proved to be met under it.
    is_met: HashMap<(usize, Term), bool>,
}

impl Prover<'_, '_> {
    fn ask(&mut self, facts: &[Term], goals: &[Term], bits: u32) -> Result<Option<Model>, Setback> {
        let (mut query, mut laws) = ([goals, facts].concat(), Vec::new());
        *self.is_nonlinear |= !Term::nonlinear_in(&query).is_empty();
        if !self.is_narrow {
            let [x, y, ..] = self.formula.trial.members;
            (query, laws) = linearized(&query, [x, y], bits);
        }
        // Only the functions of `cnum.c` bring sums that cancel.
        if self.checker.usage.is_on_arcs()
            || self
                .formula
                .used
                .iter()
                .any(|callee| callee.starts_with("cnum"))
        {
            query = Term::with_sums_cancelled(&query);
        }
        let (goals, facts) = query.split_at(goals.len());
        refute(
            &[facts, &laws].concat(),
            goals,
            self.checker.options.timeout,
        )
    }

    /// Asks with the facts about the query's variables, and about the variables of those facts.
    /// What a callee promises counts only where its premise can be proved under `context`.
    fn ask_locally(&mut self, query: &Query, context: Term) -> Result<Option<Model>, Setback> {
        let formula = self.formula;
        let (mut facts, mut variables) = (vec![formula.condition, query.when], HashSet::new());
        let (mut newest, mut left) = (
            [&query.goals[..], &[query.when]].concat(),
            Vec::from_iter(&formula.facts),
        );
        while !newest.is_empty() {
            variables.extend(Term::variables_in(&std::mem::take(&mut newest)));
            let is_needed = |fact: &&Fact| {
                fact.about
                    .iter()
                    .any(|variable| variables.contains(variable))
            };
            let needed: Vec<_>;
            (needed, left) = left.into_iter().partition(is_needed);
            newest.extend(needed.into_iter().filter_map(|fact| {
                match fact.premise {
                    Some(index) => self
                        .proves_premise(index, context)
                        .then(|| formula.premises[index].is_called.implies(fact.holds)),
                    None => Some(fact.holds),
                }
            }));
            facts.extend(&newest);
        }
        if query
            .goals
            .iter()
            .all(|goal| facts.contains(goal) || *goal == true.into())
        {
            return Ok(None);
        }
        self.ask(&facts, &query.goals, query.bits)
    }

    /// Once for all the queries that need it, and one view at a time.
    fn proves_premise(&mut self, index: usize, context: Term) -> bool {
        if let Some(&is_met) = self.is_met.get(&(index, context)) {
            return is_met;
        }
        self.is_met.insert((index, context), false);
        let premise = &self.formula.premises[index];
        let is_met = premise.required.iter().all(|&(required, bits)| {
            let query = Query {
                when: context & premise.is_called,
                goals: vec![required],
                bits,
            };
            matches!(self.ask_locally(&query, context), Ok(None))
        });
        self.is_met.insert((index, context), is_met);
        is_met
    }
}

impl<'a> Checker<'a> {
    fn attempt(
        &self,
        variant: &Variant,
        formula: &Formula<'a>,
        width: Option<u32>,
        is_nonlinear: &mut bool,
    ) -> Result<Verdict<'a>, Setback> {
        let mut prover = Prover {
            checker: self,
            formula,
            is_narrow: width.is_some(),
            is_nonlinear,
            is_met: HashMap::new(),
        };
        let mut setback = None;
        for query in &formula.queries {
            // After a fork, the callees are given the number only where the fork does not have it.
            let context = if self.usage.may_fork {
                query.when
            } else {
                true.into()
            };
            let model = match prover.ask_locally(query, context) {
                // The facts that were left out may yet prove it, or say what the rest of the input is.
                Ok(Some(_)) => prover.ask(
                    &[&formula.all_facts()[..], &[query.when]].concat(),
                    &query.goals,
                    query.bits,
                ),
                reply => reply,
            };
            match model.map(|model| model.map(|model| formula.evaluate(&model))) {
                Ok(None) => {}
                Ok(Some(trial)) if self.fails(variant, &trial) => return Ok(Verdict::Fails(trial)),
                Ok(Some(_)) => return Err(Setback::Spurious),
                // A later bound may yet be refuted.
                Err(too_hard) => setback = Some(too_hard),
            }
        }
        setback.map_or_else(|| Ok(Verdict::Holds(formula.used.clone(), width)), Err)
    }

    /// Where a callee's rule says too little for a proof, its body is used instead.
    fn prove_at(
        &self,
        variant: &Variant,
        width: Option<u32>,
        is_nonlinear: &mut bool,
    ) -> Result<Verdict<'a>, Setback> {
        let mut last_used = None;
        for least_summary in [Summary::IfSound, Summary::Always, Summary::Indispensable] {
            let attempt = Term::scope(|| {
                let formula = self.formula(variant, least_summary, width);
                match last_used.replace(formula.used.clone()) {
                    Some(used) if used == formula.used => Err(Setback::Spurious),
                    _ => self.attempt(variant, &formula, width, is_nonlinear),
                }
            });
            if !matches!(attempt, Err(Setback::Spurious)) {
                return attempt;
            }
        }
        Err(Setback::Spurious)
    }

    pub(super) fn prove(&self, variant: &Variant) -> Verdict<'a> {
        let mut is_nonlinear = false;
        let reason = match self.prove_at(variant, None, &mut is_nonlinear) {
            Ok(verdict) => return verdict,
            Err(Setback::TooHard) => "the solver ran out of time; `--timeout` gives it more",
            Err(Setback::Spurious) => {
                "it may depend on more than is known here about a product or a quotient"
            }
        };
        let case = if variant.label.is_empty() {
            String::new()
        } else {
            format!(" (case: {})", variant.label)
        };
        let mut verdict = Verdict::Unknown(format!("{reason}{case}"));
        let widths = BTreeSet::from([
            FIRST_NARROW_WIDTH.min(self.options.narrow_width),
            self.options.narrow_width,
        ]);
        for width in widths.into_iter().filter(|_| is_nonlinear) {
            match self.prove_at(variant, Some(width), &mut true) {
                Ok(fails @ Verdict::Fails(_)) => return fails,
                Ok(holds) => verdict = holds,
                Err(_) => break,
            }
        }
        verdict
    }

    /// Looks for a failure on reduced states. `Ok(None)` proves that there is none.
    pub(super) fn reduced_failure(&self, variant: &Variant) -> Result<Option<Trial<DynWord>>, ()> {
        Term::scope(|| {
            let formula = self.formula(variant, Summary::Indispensable, None);
            let states = &formula.trial.states;
            let reduced = self.reduced_once(variant, states).ok_or(())?;
            let pairs = states
                .iter()
                .flatten()
                .flatten()
                .zip(reduced.iter().flatten().flatten());
            let facts: Vec<_> = pairs
                .map(|(&old, &new)| old.equals(new))
                .chain(formula.all_facts())
                .collect();
            let goals = formula
                .queries
                .iter()
                .map(|Query { when, goals, .. }| when.implies(Term::all(goals.iter().copied())));
            match refute(&facts, &[Term::all(goals)], self.options.timeout).map_err(|_| ())? {
                Some(model) => Some(formula.evaluate(&model))
                    .filter(|trial| self.fails(variant, trial))
                    .map(Some)
                    .ok_or(()),
                None => Ok(None),
            }
        })
    }
}
