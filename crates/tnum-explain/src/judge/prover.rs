//! Asks the solver about nodes of a graph.

use std::rc::Rc;
use std::time::Duration;

use tnum::internal::BitVector;
use tnum::{Register, Tnum};
use tnum_model::graph::{Graph, Node, Terms};
use tnum_model::number::{Scalar, is_within, signed_between, signed_range};
use tnum_solver::{Answer, Deadline, Model, Solver, Term};

use crate::replay::{Condition, Record};

/// Past this many nodes, their terms alone would take hundreds of megabytes.
const MAX_NODES: usize = 100_000;

/// The time or the room for a question has run out.
#[derive(Clone, Copy, Debug)]
pub(super) enum GaveUp {
    Time,
    Size,
}

/// Lives inside one [`Term::scope`], and serves one graph, which may grow.
pub(super) struct Prover {
    terms: Terms,
    deadline: Deadline,
}

impl Prover {
    pub(super) fn new(graph: Rc<Graph>, deadline: Deadline) -> Self {
        let terms = Terms::new(graph);
        Self { terms, deadline }
    }

    pub(super) fn is_out_of_time(&self) -> bool {
        self.deadline.has_passed()
    }

    /// Leaves no more than this much time from now on.
    pub(super) fn hurry(&mut self, within: Duration) {
        self.deadline = Deadline::after(within.min(self.deadline.remaining()));
    }

    pub(super) fn term(&mut self, node: Node) -> Result<Term, GaveUp> {
        match self.terms.count_with(node) {
            ..=MAX_NODES => Ok(self.terms.word(node)),
            _ => Err(GaveUp::Size),
        }
    }

    /// The term for `root` if `replaced` were `by`.
    pub(super) fn term_with(
        &mut self,
        root: Node,
        replaced: Node,
        by: Term,
    ) -> Result<Term, GaveUp> {
        self.term(root)?;
        Ok(self.terms.word_with(root, replaced, by))
    }

    pub(super) fn condition(&mut self, condition: &Condition) -> Result<Term, GaveUp> {
        Ok(condition.holds_for(self.term(condition.node())?))
    }

    /// The terms of the facts with these indices.
    pub(super) fn facts(
        &mut self,
        record: &Record,
        indices: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<Term>, GaveUp> {
        let term = |index: usize| self.condition(&record.facts[index].condition);
        indices.into_iter().map(term).collect()
    }

    /// Values under which all the terms of both lists hold, if there are any.
    pub(super) fn solve(&self, given: &[Term], asked: &[Term]) -> Result<Option<Model>, GaveUp> {
        if self.is_out_of_time() {
            return Err(GaveUp::Time);
        }
        match Solver::Cadical.solve(&[given, asked].concat(), self.deadline.remaining()) {
            Ok(Answer::Sat(model)) => Ok(Some(model)),
            Ok(Answer::Unsat) => Ok(None),
            _ if self.is_out_of_time() => Err(GaveUp::Time),
            _ => Err(GaveUp::Size),
        }
    }

    /// The value of each of the graph's inputs. One that the solver has not met is the least that
    /// its scalar allows.
    pub(super) fn inputs(&self, record: &Record, model: &Model) -> Vec<u64> {
        let value = |node| match self.terms.get(node) {
            Some(term) => model.evaluate(term) as u64,
            None => record.known(node).least(),
        };
        record.inputs.iter().map(|&(node, _)| value(node)).collect()
    }

    /// How many of `terms`, from the first, it takes to contradict `given`. All of them do.
    pub(super) fn needed(&self, given: &[Term], terms: &[Term]) -> Result<usize, GaveUp> {
        let (mut too_few, mut enough) = (0, terms.len());
        while too_few < enough {
            let middle = too_few.midpoint(enough);
            match self.solve(given, &terms[..middle])? {
                Some(_) => too_few = middle + 1,
                None => enough = middle,
            }
        }
        Ok(enough)
    }

    /// The exact known bits and signed range of a term, which lies within `outer`, where `given`
    /// holds. `None` where it never does.
    pub(super) fn exact(
        &self,
        given: &[Term],
        term: Term,
        outer: Scalar,
    ) -> Result<Option<Scalar>, GaveUp> {
        if outer.as_constant().is_some() {
            return Ok(Some(outer));
        }
        let mut seen = Vec::new();
        let mut example = |wanted: Register| {
            let model = self.solve(given, &[is_within(term, wanted)])?;
            let value = model.map(|model| model.evaluate(term) as u64);
            seen.extend(value);
            Ok(value.map(u64::cast_signed))
        };
        let (low, high) = signed_range(outer);
        let Some(greatest) = extreme(low, high, |from| example(signed_between(from, high)))? else {
            return Ok(None);
        };
        // The complement reverses the order.
        let below = |from: i64| Ok(example(signed_between(low, !from))?.map(|value| !value));
        let least = extreme(!greatest, !low, below)?.map_or(low, |value| !value);
        let ceiling = outer
            .signed_within(least as u64, greatest as u64)
            .unwrap_or(outer);
        let mut bits = Tnum::from_values(seen).unwrap_or(ceiling.tnum());
        while bits != ceiling.tnum() {
            let is_new = !(term & term.literal((!bits.mask()).into()))
                .equals(term.literal(bits.value().into()));
            let Some(model) = self.solve(given, &[is_new])? else {
                break;
            };
            bits = bits.join(Tnum::constant(model.evaluate(term) as u64));
        }
        Ok(ceiling.meet(bits.into()))
    }
}

/// The greatest value in `low..=high`, given a way to get one that is at least some bound.
fn extreme(
    low: i64,
    high: i64,
    mut at_least: impl FnMut(i64) -> Result<Option<i64>, GaveUp>,
) -> Result<Option<i64>, GaveUp> {
    if at_least(high)?.is_some() {
        return Ok(Some(high));
    }
    let Some(mut best) = at_least(low)? else {
        return Ok(None);
    };
    // Answers are mostly small, so the stride grows from 1 before it is halved.
    let (mut limit, mut stride) = (high - 1, 1u64);
    while best < limit {
        let step = stride.min(limit.abs_diff(best).div_ceil(2));
        let bound = best.saturating_add_unsigned(step);
        match at_least(bound)? {
            Some(better) => (best, stride) = (better, stride.saturating_mul(8)),
            None => limit = bound - 1,
        }
    }
    Ok(Some(best))
}
