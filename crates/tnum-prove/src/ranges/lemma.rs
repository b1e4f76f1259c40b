//! Proofs by lemmas.
//!
//! A lemma is a function from terms to a statement. It is proved once, on variables, and may then
//! be used on any terms. A query that uses lemmas is made easier in two ways, each of which can
//! only make it harder to hold: the results that they speak of become variables, and at first so
//! does each "is valid" and "has this member".

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use tnum::internal::BitVector;
use tnum_solver::{Answer, Deadline, Solver, Term, refutation, smt_script};

use super::sets::{Atoms, Set, Words};
use crate::proof::{Error, Options, write_new};

/// The width at which a law of arithmetic is checked.
pub(super) const LAW_WIDTH: u32 = 5;

/// Says that where `given` holds, so does each of `holds`.
pub(super) struct Statement<R> {
    /// What the statement is about.
    pub(super) result: R,
    pub(super) given: Term,
    pub(super) holds: Vec<Term>,
}

impl<R> Statement<R> {
    pub(super) fn formula(&self) -> Term {
        self.given.implies(Term::all(self.holds.iter().copied()))
    }
}

pub(super) enum Failure {
    /// The named lemma does not follow, which need not mean that the operator is wrong.
    Lemma(String),
    NoAnswer,
    Error(Error),
}

/// What the proofs of one claim share.
pub(super) struct Context<'a> {
    pub(super) options: &'a Options,
    pub(super) deadline: Deadline,
    /// The formulas proved so far, for this claim or an earlier one.
    pub(super) proved: &'a RefCell<HashSet<Term>>,
    /// Once there is one, nothing more is tried.
    pub(super) failure: RefCell<Option<Failure>>,
}

/// The lemmas that one statement's proof has used so far.
#[derive(Default)]
pub(super) struct Proof<'a> {
    /// `None` where a statement is only written down, and its lemmas are of no interest.
    context: Option<&'a Context<'a>>,
    atoms: Atoms,
    facts: RefCell<Vec<Term>>,
    assumptions: RefCell<Vec<Term>>,
    results: RefCell<Vec<Term>>,
    /// Goals to settle before the statement's own.
    steps: RefCell<Vec<Term>>,
    /// Of a statement of soundness: where its atoms start, and its three conditions.
    soundness: Cell<Option<(usize, [Term; 3])>>,
    /// A word, and how many of its values to ask about one by one.
    cases: Cell<Option<(Term, u32)>>,
}

impl<'a> Proof<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Self {
        let context = Some(context);
        Self {
            context,
            ..Self::default()
        }
    }

    pub(super) fn valid(&self, set: impl Set) -> Term {
        set.is_valid(&self.atoms)
    }

    pub(super) fn has(&self, set: impl Set, member: Term) -> Term {
        set.has(member, &self.atoms)
    }

    /// The usual statement: `result` is valid, and has `member` where `when` holds.
    pub(super) fn sound<R: Set>(
        &self,
        result: R,
        given: Term,
        when: Term,
        member: Term,
    ) -> Statement<R> {
        let first_atom = self.atoms.0.borrow().len();
        let [is_valid, has_member] = [self.valid(result), self.has(result, member)];
        self.soundness
            .set(Some((first_atom, [is_valid, when, has_member])));
        let holds = vec![is_valid, when.implies(has_member)];
        Statement {
            result,
            given,
            holds,
        }
    }

    /// That statement in small steps: a solver does much better with one comparison at a time.
    fn steps_to_soundness(&self) -> Vec<Term> {
        let Some((first_atom, [is_valid, when, has_member])) = self.soundness.get() else {
            return Vec::new();
        };
        let mut atoms = self.atoms.0.borrow()[first_atom..].to_vec();
        atoms.retain(|(atom, _)| atom.as_constant().is_none());
        let parts = atoms
            .iter()
            .flat_map(|(atom, parts)| parts.iter().map(|&part| (*atom, part)));
        let steps = parts.flat_map(|kept| {
            let others = atoms.iter().map(|&(atom, _)| (atom, true.into()));
            let goals = Term::substitute(
                &[is_valid, has_member],
                &others.chain([kept]).collect::<Vec<_>>(),
            );
            [goals[0], when.implies(goals[1])]
        });
        steps.collect()
    }

    /// Has these conditions proved first, in order, as steps toward the statement.
    pub(super) fn first(&self, steps: impl IntoIterator<Item = Term>) {
        self.steps.borrow_mut().extend(steps);
    }

    /// Keeps from the solver how these are computed, where that does not matter.
    pub(super) fn hide(&self, results: impl Words) {
        self.results.borrow_mut().extend(results.words());
    }

    /// That what holds of a number holds however it is written. This is logic, and needs no proof.
    pub(super) fn same_number(&self, [x, y]: [Term; 2], holds: impl Fn(Term) -> Term) {
        let fact = (holds(x) & x.equals(y)).implies(holds(y));
        self.facts.borrow_mut().push(fact);
    }

    pub(super) fn same_member(&self, set: impl Set, members: [Term; 2]) {
        self.same_number(members, |member| self.has(set, member));
    }

    /// Proves `state` for all inputs of these widths, and uses it on these inputs.
    pub(super) fn lemma<I: Words, R: Words>(
        &self,
        name: &str,
        inputs: I,
        state: impl Fn(&Proof, I) -> Statement<R>,
    ) -> R {
        self.prove_for_all(name, variables(inputs, Term::width), &state);
        self.apply(inputs, &state)
    }

    /// A lemma that is only a condition.
    pub(super) fn fact<I: Words>(&self, name: &str, inputs: I, state: impl Fn(&Proof, I) -> Term) {
        self.lemma(name, inputs, |p, inputs| Statement {
            result: [],
            given: true.into(),
            holds: vec![state(p, inputs)],
        });
    }

    /// Runs the part of a lemma that only serves its proof, and so can be skipped when it is used.
    pub(super) fn by(&self, use_lemmas: impl FnOnce()) {
        if self.context.is_some() {
            use_lemmas();
        }
    }

    /// A law of multiplication or division. It is checked at a few bits, and taken on trust above.
    pub(super) fn law<I: Words, R: Words>(
        &self,
        name: &str,
        inputs: I,
        state: impl Fn(&Proof, I) -> Statement<R>,
    ) -> R {
        self.prove_for_all(
            name,
            variables(inputs, |word| word.width().min(LAW_WIDTH)),
            &state,
        );
        self.apply(inputs, &state)
    }

    /// Takes on trust what is proved elsewhere.
    pub(super) fn assume(&self, fact: Term) {
        self.assumptions.borrow_mut().push(fact);
    }

    pub(super) fn assumptions(&self) -> Vec<Term> {
        self.assumptions.borrow().clone()
    }

    /// That a shift count is less than its width. The query is asked for each such count apart.
    pub(super) fn for_each_count(&self, count: Term) -> Term {
        self.cases.set(Some((count, count.width())));
        is_short(count)
    }

    /// Has the query asked for each value of a condition apart.
    pub(super) fn either_way(&self, condition: Term) {
        self.cases.set(Some((condition, 2)));
    }

    /// Proves `state` of `inputs`, which must be variables.
    pub(super) fn prove_for_all<I: Words, R>(
        &self,
        name: &str,
        inputs: I,
        state: &dyn Fn(&Proof, I) -> Statement<R>,
    ) {
        let Some(context) = self.context else { return };
        let formula = state(&Proof::default(), inputs).formula();
        if context.failure.borrow().is_some() || context.proved.borrow().contains(&formula) {
            return;
        }
        let proof = Self::new(context);
        let statement = state(&proof, inputs);
        assert_eq!(
            statement.formula(),
            formula,
            "`{name}` depends on its proof"
        );
        if context.failure.borrow().is_none() {
            match proof.discharge(context, name, statement.given, &statement.holds) {
                Ok(()) => _ = context.proved.borrow_mut().insert(formula),
                Err(failure) => *context.failure.borrow_mut() = Some(failure),
            }
        }
    }

    fn apply<I: Words, R: Words>(&self, inputs: I, state: &dyn Fn(&Proof, I) -> Statement<R>) -> R {
        let written = Proof::default();
        let statement = state(&written, inputs);
        self.atoms.0.borrow_mut().extend(written.atoms.0.take());
        self.facts.borrow_mut().push(statement.formula());
        self.results.borrow_mut().extend(statement.result.words());
        if self.context.is_none() {
            self.assumptions
                .borrow_mut()
                .extend(written.assumptions.take());
        }
        statement.result
    }

    fn discharge(
        &self,
        context: &Context,
        name: &str,
        given: Term,
        goals: &[Term],
    ) -> Result<(), Failure> {
        let facts = [
            &[given],
            &self.facts.borrow()[..],
            &self.assumptions.borrow(),
        ]
        .concat();
        let query = Query {
            name,
            facts,
            goals: goals.to_vec(),
        };
        let results = self.results.borrow();
        let atoms: Vec<_> = self
            .atoms
            .0
            .borrow()
            .iter()
            .map(|(atom, _)| *atom)
            .collect();
        if !self.facts.borrow().is_empty() {
            // Mostly the lemmas settle it by logic alone.
            let outline = query.replacing(&generalized(&[&atoms[..], &results].concat()));
            if outline.holds(context, Solver::Cadical)? {
                return Ok(());
            }
        }
        let goals = [&self.steps.borrow()[..], &self.steps_to_soundness(), goals].concat();
        let query = Query { goals, ..query }.replacing(&generalized(&results));
        let mut cases = Vec::new();
        match self.cases.get() {
            Some((word, count)) => {
                let values = || (0..count).map(|value| word.literal(value.into()));
                cases.extend(values().map(|value| query.replacing(&[(word, value)])));
                let is_covered = Term::any(values().map(|value| word.equals(value)));
                cases.push(Query {
                    name,
                    facts: vec![given],
                    goals: vec![is_covered],
                });
            }
            None => cases.push(query),
        }
        for case in cases {
            if !case.holds(context, context.options.solver)? {
                return Err(Failure::Lemma(name.to_owned()));
            }
        }
        Ok(())
    }
}

pub(super) fn is_short(count: Term) -> Term {
    count.less_than(count.literal(count.width().into()))
}

/// The same shape, with a variable of its own for each word.
pub(super) fn variables<I: Words>(like: I, width: impl Fn(Term) -> u32) -> I {
    let mut index = 0;
    like.map_words(&mut |word| {
        index += 1;
        Term::variable(&format!("input {index}"), width(word))
    })
}

/// A new variable for each term, and its complement for the term's, which may be built apart.
fn generalized(terms: &[Term]) -> Vec<(Term, Term)> {
    let mut seen = HashSet::new();
    let new = terms
        .iter()
        .filter(|&&term| term.as_constant().is_none() && seen.insert(term) && seen.insert(!term));
    new.flat_map(|&term| {
        let variable = Term::fresh("result", term.width());
        [(term, variable), (!term, !variable)]
    })
    .collect()
}

struct Query<'a> {
    name: &'a str,
    facts: Vec<Term>,
    goals: Vec<Term>,
}

impl Query<'_> {
    fn replacing(&self, replacements: &[(Term, Term)]) -> Self {
        let mut facts = Term::substitute(&[&self.facts[..], &self.goals].concat(), replacements);
        let goals = facts.split_off(self.facts.len());
        Self {
            facts,
            goals,
            ..*self
        }
    }

    fn holds(&self, context: &Context, solver: Solver) -> Result<bool, Failure> {
        let answer = solver.refute(&self.facts, &self.goals, context.deadline);
        match answer.map_err(|error| Failure::Error(error.into()))? {
            Answer::Sat(_) => Ok(false),
            Answer::Unsat => self
                .emit(context.options)
                .map(|()| true)
                .map_err(Failure::Error),
            Answer::Unknown => Err(Failure::NoAnswer),
        }
    }

    /// Writes the query out, where that was asked for. One lemma can have many.
    fn emit(&self, options: &Options) -> Result<(), Error> {
        let Some(folder) = &options.emit_smt else {
            return Ok(());
        };
        let script = smt_script(&refutation(&self.facts, &self.goals));
        let mut hasher = DefaultHasher::new();
        script.hash(&mut hasher);
        let title = format!(
            "lemma-{}-{:016x}",
            self.name.replace(' ', "_"),
            hasher.finish()
        );
        let text = format!("; {title}: the obligation holds if this is unsat.\n{script}");
        let path = folder.join(title + ".smt2");
        write_new(&path, &text).map_err(|cause| Error::Write { path, cause })
    }
}
