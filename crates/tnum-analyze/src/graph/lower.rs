//! Turns nodes into the solver's terms.
//!
//! Each term is only as wide as its node's range needs, so a condition is one bit and an offset
//! into a packet far fewer than 64.

use rustc_hash::FxHashMap;
use tnum::internal::BitVector;
use tnum::{Register, Relation, Scalar};
use tnum_model::isa::Op;
use tnum_solver::Term;

use super::nodes::{Expression, Graph, Node, signed_ends};

/// Lives inside one [`Term::scope`].
pub(crate) struct Terms<'a> {
    graph: &'a Graph,
    /// Nodes before this one may be anything in their ranges.
    horizon: Node,
    made: FxHashMap<Node, Term>,
}

fn width(range: Register) -> u32 {
    (range.whole().greatest() | 1).ilog2() + 1
}

impl<'a> Terms<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            horizon: Node::ZERO,
            made: FxHashMap::default(),
        }
    }

    /// Terms that follow only the `count` nodes before `node`, and so allow more than the graph does.
    /// `None` if that would leave out little.
    pub(crate) fn near(graph: &'a Graph, node: Node, count: u32) -> Option<Self> {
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

    pub(crate) fn term(&mut self, root: Node) -> Term {
        let mut pending = vec![root];
        while let Some(&node) = pending.last() {
            let operands = match self.expression(node) {
                _ if self.made.contains_key(&node) => {
                    pending.pop();
                    continue;
                }
                Expression::Constant(_) | Expression::Input => [None; 3],
                Expression::Apply(_, a, b) => [Some(a), Some(b), None],
                Expression::Select(a, b, c) => [Some(a), Some(b), Some(c)],
            };
            pending.extend(
                operands
                    .into_iter()
                    .flatten()
                    .filter(|operand| !self.made.contains_key(operand)),
            );
            if pending.last() == Some(&node) {
                self.made.insert(node, self.lower(node));
            }
        }
        self.made[&root]
    }

    pub(crate) fn condition(&mut self, node: Node) -> Term {
        self.term(node).bit(0)
    }

    fn lower(&self, node: Node) -> Term {
        let range = self.graph.range(node);
        let bits = width(range);
        let operand = |node, bits| self.made[&node].zero_extend(bits);
        let wider = |a, b| self.made[&a].width().max(self.made[&b].width());
        let term = match self.expression(node) {
            Expression::Constant(value) => Term::constant(value.into(), 64),
            Expression::Input => member(range),
            Expression::Select(condition, a, b) => {
                Term::select(operand(condition, 1), operand(a, bits), operand(b, bits))
            }
            Expression::Apply(op, a, b) => {
                let bits = match op {
                    // The low bits of these depend only on the low bits of their operands.
                    Op::Add | Op::Sub | Op::Mul | Op::And | Op::Or | Op::Xor => bits,
                    Op::Udiv | Op::Urem | Op::Compare(Relation::Eq | Relation::Ult) => wider(a, b),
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
}

/// A term that can be each member of a range. It is 0, or else a member, if the solver leaves it
/// alone. No fact is asserted, so not even a range with no members can make a proof vacuous.
fn member(range: Register) -> Term {
    let (least, greatest) = signed_ends(range);
    let signed_bits = 65 - (!least.min(0) | greatest.max(0)).leading_zeros();
    let free = match least {
        ..0 => Term::fresh("input", signed_bits).sign_extend(64),
        _ => Term::fresh("input", width(range)).zero_extend(64),
    };
    let bits = range.tnum();
    let value = free & free.literal(bits.mask().into()) | free.literal(bits.value().into());
    let (whole, low) = (range.whole(), range.low());
    let mut limits = Vec::new();
    if whole != Scalar::from(bits) {
        limits.push(is_between(value, whole.least(), whole.greatest()));
        limits.push(is_between(
            value,
            whole.signed_least(),
            whole.signed_greatest(),
        ));
    }
    if low != whole.cast() {
        let half = value.zero_extend(32);
        limits.push(is_between(half, low.least().into(), low.greatest().into()));
        limits.push(is_between(
            half,
            low.signed_least().into(),
            low.signed_greatest().into(),
        ));
    }
    Term::select(Term::all(limits), value, free.literal(whole.least().into()))
}

/// Whether a term is met when counting up from `start` to `end`, wrapping if need be.
fn is_between(term: Term, start: u64, end: u64) -> Term {
    let from_start = !term.less_than(term.literal(start.into()));
    let to_end = !term.literal(end.into()).less_than(term);
    if start <= end {
        from_start & to_end
    } else {
        from_start | to_end
    }
}
