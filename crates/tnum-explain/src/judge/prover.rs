//! Asks the solver about nodes of a graph.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use tnum::Tnum;
use tnum::internal::BitVector;
use tnum_model::isa::Op;
use tnum_solver::{Answer, Model, Solver, Term};

use crate::bounds::Bounds;
use crate::graph::{Condition, Expression, Graph, Node};
use crate::number::{Scalar, signed_range};

/// Past this many nodes, their terms alone would take hundreds of megabytes.
const MAX_NODES: usize = 100_000;

/// The time or the room for a question has run out.
#[derive(Clone, Copy, Debug)]
pub(crate) enum GaveUp {
    Time,
    Size,
}

/// Lives inside one [`Term::scope`], and serves one graph, which may grow.
pub(crate) struct Prover {
    terms: FxHashMap<Node, Term>,
    started: Instant,
    limit: Duration,
}

impl Prover {
    pub(crate) fn new(limit: Duration) -> Self {
        Self {
            terms: FxHashMap::default(),
            started: Instant::now(),
            limit,
        }
    }

    pub(super) fn remaining(&self) -> Duration {
        self.limit.saturating_sub(self.started.elapsed())
    }

    /// Leaves no more than this much time from now on.
    pub(super) fn hurry(&mut self, within: Duration) {
        self.limit = self.limit.min(self.started.elapsed() + within);
    }

    pub(crate) fn term(&mut self, graph: &Graph, root: Node) -> Result<Term, GaveUp> {
        let missing = graph.cone(&[root], |node| self.terms.contains_key(&node));
        if self.terms.len() + missing.len() > MAX_NODES {
            return Err(GaveUp::Size);
        }
        for node in missing {
            let term = lower(graph, node, |operand| self.terms[&operand]);
            self.terms.insert(node, term);
        }
        Ok(self.terms[&root])
    }

    /// The term for `root` if `replaced` were `by`.
    pub(super) fn term_with(
        &mut self,
        graph: &Graph,
        root: Node,
        (replaced, by): (Node, Term),
    ) -> Result<Term, GaveUp> {
        self.term(graph, root)?;
        let mut changed = FxHashMap::from_iter([(replaced, by)]);
        for node in graph.cone(&[root], |node| node <= replaced) {
            if let Expression::Apply(..) = graph.expression(node) {
                let term_of = |node| changed.get(&node).copied().unwrap_or(self.terms[&node]);
                changed.insert(node, lower(graph, node, term_of));
            }
        }
        Ok(changed.get(&root).copied().unwrap_or(self.terms[&root]))
    }

    pub(super) fn condition(
        &mut self,
        graph: &Graph,
        condition: &Condition,
    ) -> Result<Term, GaveUp> {
        Ok(condition.holds_for(self.term(graph, condition.node())?))
    }

    /// The terms of the graph's facts with these indices.
    pub(super) fn facts(
        &mut self,
        graph: &Graph,
        indices: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<Term>, GaveUp> {
        let conditions = indices.into_iter().map(|at| graph.facts()[at].condition);
        conditions
            .map(|condition| self.condition(graph, &condition))
            .collect()
    }

    /// Values under which all the terms of both lists hold, if there are any.
    pub(super) fn solve(&self, given: &[Term], asked: &[Term]) -> Result<Option<Model>, GaveUp> {
        if self.remaining().is_zero() {
            return Err(GaveUp::Time);
        }
        match Solver::Cadical.solve(&[given, asked].concat(), self.remaining()) {
            Ok(Answer::Sat(model)) => Ok(Some(model)),
            Ok(Answer::Unsat) => Ok(None),
            _ if self.remaining().is_zero() => Err(GaveUp::Time),
            _ => Err(GaveUp::Size),
        }
    }

    /// The value of each of the graph's inputs. One that the solver has not met is the least that
    /// its scalar allows.
    pub(super) fn inputs(&self, graph: &Graph, model: &Model) -> Vec<u64> {
        let value = |node: &Node| {
            self.terms
                .get(node)
                .map_or(graph.known(*node).least(), |&term| {
                    model.evaluate(term) as u64
                })
        };
        graph.inputs().iter().map(|(node, _)| value(node)).collect()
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
        let mut example = |wanted: Bounds| {
            let model = self.solve(given, &[wanted.contains(term)])?;
            let value = model.map(|model| model.evaluate(term) as u64);
            seen.extend(value);
            Ok(value.map(u64::cast_signed))
        };
        let (low, high) = signed_range(outer);
        let Some(greatest) = extreme(low, high, |from| example(Bounds::signed(from, high)))? else {
            return Ok(None);
        };
        // The complement reverses the order.
        let below = |from: i64| Ok(example(Bounds::signed(low, !from))?.map(|value| !value));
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

fn lower(graph: &Graph, node: Node, term_of: impl Fn(Node) -> Term) -> Term {
    match graph.expression(node) {
        Expression::Constant(value) => Term::constant(value.into(), 64),
        Expression::Input(index) => {
            let bits = graph.inputs()[index as usize].1.bits;
            Term::fresh("input", bits.into()).zero_extend(64)
        }
        Expression::Apply(op @ (Op::Udiv | Op::Urem), lhs, rhs) => {
            let (dividend, divisor) = (term_of(lhs), term_of(rhs));
            let (quotient, remainder) = divide(dividend, divisor, significant_bits(graph, rhs, 6));
            let is_zero = divisor.equals(divisor.literal(0));
            match op {
                Op::Udiv => Term::select(is_zero, divisor, quotient),
                _ => Term::select(is_zero, dividend, remainder),
            }
        }
        Expression::Apply(op, lhs, rhs) => op.on_words(term_of(lhs), term_of(rhs)),
    }
}

/// How many low bits of a node can be set, whatever the facts, from its last `depth` operators.
fn significant_bits(graph: &Graph, node: Node, depth: u8) -> u32 {
    let of = |operand| significant_bits(graph, operand, depth - 1);
    match graph.expression(node) {
        Expression::Constant(value) => (value | 1).ilog2() + 1,
        Expression::Input(index) => graph.inputs()[index as usize].1.bits.into(),
        _ if depth == 0 => 64,
        Expression::Apply(Op::And, lhs, rhs) => of(lhs).min(of(rhs)),
        Expression::Apply(Op::Or | Op::Xor, lhs, rhs) => of(lhs).max(of(rhs)),
        Expression::Apply(Op::Add, lhs, rhs) => (of(lhs).max(of(rhs)) + 1).min(64),
        Expression::Apply(Op::Lshr | Op::Udiv | Op::Urem, lhs, _) => of(lhs),
        Expression::Apply(..) => 64,
    }
}

/// Long division by a nonzero divisor of `width` bits. The remainder is only that wide, and so
/// needs far fewer gates.
fn divide(dividend: Term, divisor: Term, width: u32) -> (Term, Term) {
    let divisor = divisor.zero_extend(width + 1);
    let (mut quotient, mut rest) = (Term::from(false), Term::constant(0, width));
    for index in (0..64).rev() {
        let part = rest.concat(dividend.bit(index));
        let fits = !part.less_than(divisor);
        rest = Term::select(fits, part.wrapping_sub(divisor), part).zero_extend(width);
        quotient = quotient.concat(fits);
    }
    (quotient.zero_extend(64), rest.zero_extend(64))
}
