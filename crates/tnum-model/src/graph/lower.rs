//! Turns nodes into the solver's terms.
//!
//! Each term is only as wide as its node's range needs, so a condition is one bit and an offset
//! into a packet far fewer than 64.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tnum::internal::BitVector;
use tnum::{Register, Relation};
use tnum_solver::Term;

use super::nodes::{Expression, Graph, Node};
use crate::isa::Op;
use crate::number::{is_within, signed_range};

/// The terms of a graph, which may grow. Lives inside one [`Term::scope`].
pub struct Terms {
    graph: Rc<Graph>,
    /// Nodes before this one may be anything in their ranges.
    horizon: Node,
    made: FxHashMap<Node, Term>,
}

fn width(range: Register) -> u32 {
    (range.whole().greatest() | 1).ilog2() + 1
}

impl Terms {
    /// None is made until it is asked for.
    pub fn new(graph: Rc<Graph>) -> Self {
        Self {
            graph,
            horizon: Node::ZERO,
            made: FxHashMap::default(),
        }
    }

    /// Terms that follow only the `count` nodes before `node`, and so allow more than the graph does.
    /// `None` if that would leave out little.
    pub fn near(graph: Rc<Graph>, node: Node, count: u32) -> Option<Self> {
        (node.0 >= 2 * count).then(|| Self {
            horizon: Node(node.0 - count),
            ..Self::new(graph)
        })
    }

    fn expression(&self, node: Node) -> Expression {
        match self.graph.expression(node) {
            Expression::Apply(..) | Expression::Select(..) if node < self.horizon => {
                Expression::Input
            }
            expression => expression,
        }
    }

    /// The term of a node, if it has been made.
    pub fn get(&self, node: Node) -> Option<Term> {
        self.made.get(&node).copied()
    }

    /// How many terms there are once a node has one.
    pub fn count_with(&self, root: Node) -> usize {
        let missing = self.graph.cone(&[root], |node| self.get(node).is_some());
        self.made.len() + missing.len()
    }

    /// The 64 bits of a node.
    pub fn word(&mut self, root: Node) -> Term {
        let mut pending = vec![root];
        while let Some(&node) = pending.last() {
            if self.made.contains_key(&node) {
                pending.pop();
                continue;
            }
            let expression = self.expression(node);
            pending.extend(
                expression
                    .operands()
                    .filter(|&node| self.get(node).is_none()),
            );
            if pending.last() == Some(&node) {
                let term = lower(expression, self.graph.range(node), |node| self.made[&node]);
                self.made.insert(node, term);
            }
        }
        self.made[&root].zero_extend(64)
    }

    /// The one bit of a condition.
    pub fn condition(&mut self, node: Node) -> Term {
        self.word(node).bit(0)
    }

    /// The 64 bits of `root` if `replaced` were `by`, which need not be in its range.
    pub fn word_with(&mut self, root: Node, replaced: Node, by: Term) -> Term {
        let unchanged = self.word(root);
        let mut changed = FxHashMap::from_iter([(replaced, by)]);
        for node in self.graph.cone(&[root], |node| node <= replaced) {
            let expression = self.expression(node);
            if expression
                .operands()
                .any(|node| changed.contains_key(&node))
            {
                let term_of = |node| changed.get(&node).copied().unwrap_or(self.made[&node]);
                changed.insert(node, lower(expression, Register::unknown(), term_of));
            }
        }
        changed.get(&root).copied().unwrap_or(unchanged)
    }
}

fn lower(expression: Expression, range: Register, term_of: impl Fn(Node) -> Term) -> Term {
    let bits = width(range);
    let operand = |node, bits| term_of(node).zero_extend(bits);
    let term = match expression {
        Expression::Constant(value) => Term::constant(value.into(), 64),
        Expression::Input => member(range),
        Expression::Select(condition, a, b) => {
            Term::select(operand(condition, 1), operand(a, bits), operand(b, bits))
        }
        Expression::Apply(op @ (Op::Udiv | Op::Urem), a, b)
            if 2 * term_of(b).width() <= term_of(a).width() =>
        {
            divide_by_narrow(op, term_of(a), term_of(b))
        }
        Expression::Apply(op, a, b) => {
            let bits = match op {
                // The low bits of these depend only on the low bits of their operands.
                Op::Add | Op::Sub | Op::Mul | Op::And | Op::Or | Op::Xor => bits,
                Op::Udiv | Op::Urem | Op::Compare(Relation::Eq | Relation::Ult) => {
                    term_of(a).width().max(term_of(b).width())
                }
                _ => 64,
            };
            match op {
                Op::Compare(relation) => relation.holds(operand(a, bits), operand(b, bits)),
                _ => op.on_words(operand(a, bits), operand(b, bits)),
            }
        }
    };
    term.zero_extend(bits)
}

/// Long division whose running remainder is only as wide as the divisor, and so needs far fewer gates.
fn divide_by_narrow(op: Op, dividend: Term, divisor: Term) -> Term {
    let (width, is_zero) = (divisor.width(), divisor.equals(divisor.literal(0)));
    let divisor = divisor.zero_extend(width + 1);
    let (mut quotient, mut rest) = (Term::from(false), Term::constant(0, width));
    for index in (0..dividend.width()).rev() {
        let part = rest.concat(dividend.bit(index));
        let fits = !part.less_than(divisor);
        rest = Term::select(fits, part.wrapping_sub(divisor), part).zero_extend(width);
        quotient = quotient.concat(fits);
    }
    let (by_zero, result) = match op {
        Op::Udiv => (dividend.literal(0), quotient),
        _ => (dividend, rest),
    };
    Term::select(is_zero, by_zero, result.zero_extend(dividend.width()))
}

/// A term that can be each member of a range. It is 0, or else a member, if the solver leaves it
/// alone. No fact is asserted, so not even a range with no members can make a proof vacuous.
fn member(range: Register) -> Term {
    let (least, greatest) = signed_range(range.whole());
    let signed_bits = 65 - (!least.min(0) | greatest.max(0)).leading_zeros();
    let free = match least {
        ..0 => Term::fresh("input", signed_bits).sign_extend(64),
        _ => Term::fresh("input", width(range)).zero_extend(64),
    };
    let bits = range.tnum();
    let value = free & free.literal(bits.mask().into()) | free.literal(bits.value().into());
    let otherwise = free.literal(range.whole().least().into());
    Term::select(is_within(value, range), value, otherwise)
}
