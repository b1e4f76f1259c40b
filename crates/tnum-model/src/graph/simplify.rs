//! Builds nodes in a normal form, so that two ways to write one value give one node.
//!
//! `rewrite` lists the rules. One may rest on what the path knows, since the result is used only further down it.

use tnum::{Register, Relation};

use super::division::LOW_HALF;
use super::nodes::{Expression, Node};
use super::path::Path;
use crate::isa::Op;
use crate::isa::semantics::Domain;

/// Numbers this near to 0 can be subtracted from each other with no wrapping.
const SMALL: i64 = 1 << 60;

impl Domain for Path {
    type Value = Node;

    fn constant(&mut self, value: u64) -> Node {
        self.graph.constant(value)
    }

    fn apply(&mut self, op: Op, lhs: Node, rhs: Node) -> Node {
        match (op, self.graph.as_constant(lhs), self.graph.as_constant(rhs)) {
            (_, Some(a), Some(b)) => return self.constant(op.on_words(a, b)),
            (Op::And, _, Some(u64::MAX))
            | (Op::Add | Op::Shl | Op::Lshr | Op::Ashr, _, Some(0)) => return lhs,
            _ => {}
        }
        let (a, b) = (self.known(lhs), self.known(rhs));
        let range = op.on_registers(a, b);
        if let Some(constant) = self.folded(range) {
            return constant;
        }
        let (lhs, rhs) = (self.folded(a).unwrap_or(lhs), self.folded(b).unwrap_or(rhs));
        let node = self
            .rewrite(op, lhs, rhs)
            .unwrap_or_else(|| self.graph.apply(op, lhs, rhs));
        self.note(node, range)
    }

    fn select(&mut self, condition: Node, then: Node, otherwise: Node) -> Node {
        let range = match self.decided(condition) {
            _ if then == otherwise => return then,
            Some(holds) if self.folds || self.graph.as_constant(condition).is_some() => {
                return if holds { then } else { otherwise };
            }
            Some(holds) => self.known(if holds { then } else { otherwise }),
            None => self.known(then).join(self.known(otherwise)),
        };
        if self.folds {
            return self.graph.select(condition, then, otherwise, range);
        }
        let anywhere = self.graph.range(then).join(self.graph.range(otherwise));
        let node = self.graph.select(condition, then, otherwise, anywhere);
        self.note(node, range)
    }
}

impl Path {
    /// The constant that may stand for a node with this range.
    fn folded(&self, range: Register) -> Option<Node> {
        let value = range.as_constant().filter(|_| self.folds)?;
        Some(self.graph.constant(value))
    }

    /// Notes a range of a node that has just been built.
    fn note(&mut self, node: Node, range: Register) -> Node {
        let old = self.noted(node);
        let new = old.meet(range).unwrap_or(old);
        self.folded(new).unwrap_or_else(|| {
            if new != old {
                self.facts.set(node, new);
            }
            node
        })
    }

    fn rewrite(&mut self, op: Op, lhs: Node, rhs: Node) -> Option<Node> {
        use Op::*;
        let graph = self.graph.clone();
        Some(match (op, graph.as_constant(lhs), graph.as_constant(rhs)) {
            (Add | Mul | And | Or | Xor | Compare(Relation::Eq), Some(_), None) => {
                self.apply(op, rhs, lhs)
            }
            (Compare(relation), ..) => self.comparison(lhs, relation, rhs)?,
            (Add | Sub | Or | Xor | Shl | Lshr | Ashr, _, Some(0)) | (Mul | Udiv, _, Some(1)) => {
                lhs
            }
            (Sub, _, Some(b)) => self.apply_constant(Add, lhs, b.wrapping_neg()),
            (Add | Xor | And, _, Some(b)) if graph.with_constant(op, lhs).is_some() => {
                let (inner, a) = graph.with_constant(op, lhs)?;
                self.apply_constant(op, inner, op.on_words(a, b))
            }
            (And, _, Some(mask)) if self.folds && self.is_masked(lhs, mask) => lhs,
            (And, _, Some(LOW_HALF)) => self.low_half_of_remainder(lhs)?,
            (Lshr | Ashr, _, Some(count @ 1..64)) => {
                (self.shifted_back(op, lhs, count)).or_else(|| self.quotient(op, lhs, count))?
            }
            (Add | Sub, _, None) => {
                (self.remainder(op, lhs, rhs, u64::MAX)).or_else(|| self.sum(op, lhs, rhs))?
            }
            (And | Or, ..) if lhs == rhs => lhs,
            (Xor, ..) if lhs == rhs => Node::ZERO,
            _ => return None,
        })
    }

    /// Whether a node has no bit outside the mask.
    pub(super) fn is_masked(&self, node: Node, mask: u64) -> bool {
        let bits = self.known(node).tnum();
        (bits.value() | bits.mask()) & !mask == 0
    }

    /// `x << n >> n`, which is how compilers extend a narrow value.
    fn shifted_back(&mut self, op: Op, raised: Node, count: u64) -> Option<Node> {
        let (inner, _) = self
            .graph
            .with_constant(Op::Shl, raised)
            .filter(|&(_, by)| by == count)?;
        if op == Op::Lshr {
            return Some(self.apply_constant(Op::And, inner, u64::MAX >> count));
        }
        let (least, greatest) = self.signed_range(inner);
        (self.folds && i64::MIN >> count <= least && greatest <= i64::MAX >> count).then_some(inner)
    }

    /// Cancels equal terms of a sum or a difference, and moves constants to its outside.
    fn sum(&mut self, op: Op, lhs: Node, rhs: Node) -> Option<Node> {
        let split = |node| self.graph.with_constant(Op::Add, node).unwrap_or((node, 0));
        let ((a, a_constant), (b, b_constant)) = (split(lhs), split(rhs));
        let inner = match (op, self.graph.expression(a), self.graph.expression(b)) {
            (Op::Sub, ..) if a == b => Node::ZERO,
            (Op::Sub, Expression::Apply(Op::Add, x, y), _) if x == b => y,
            (Op::Sub, Expression::Apply(Op::Add, x, y), _) if y == b => x,
            (Op::Add, Expression::Apply(Op::Sub, x, y), _) if y == b => x,
            (Op::Add, _, Expression::Apply(Op::Sub, x, y)) if y == a => x,
            _ if self.folds && (a, b) != (lhs, rhs) => self.apply(op, a, b),
            (Op::Add, ..) if lhs > rhs => return Some(self.apply(op, rhs, lhs)),
            _ => return None,
        };
        Some(self.apply_constant(Op::Add, inner, op.on_words(a_constant, b_constant)))
    }

    /// Spells every comparison with `==`, `<` or signed `<`.
    fn comparison(&mut self, lhs: Node, relation: Relation, rhs: Node) -> Option<Node> {
        use Relation::*;
        Some(match relation {
            Ugt | Sgt => self.compare(rhs, relation.swapped(), lhs),
            Ne | Ule | Uge | Sle | Sge => {
                let opposite = self.compare(lhs, relation.negated(), rhs);
                self.graph.not(opposite)
            }
            _ if !self.folds => return None,
            _ => {
                let (relation, difference) = self.as_difference(lhs, relation, rhs)?;
                let outcome = Op::Compare(relation)
                    .on_registers(self.known(difference), Register::constant(0));
                self.constant(outcome.as_constant()?)
            }
        })
    }

    /// `lhs - rhs`, and how it compares with 0 exactly when `lhs` and `rhs` are so related.
    ///
    /// The range of such a difference is the one relation between two numbers that is tracked. It
    /// is how a check of an offset against a packet's length is remembered.
    pub(super) fn as_difference(
        &mut self,
        lhs: Node,
        relation: Relation,
        rhs: Node,
    ) -> Option<(Relation, Node)> {
        use Relation::*;
        if self
            .graph
            .as_constant(lhs)
            .or(self.graph.as_constant(rhs))
            .is_some()
        {
            return None;
        }
        let ((a, a_top), (b, b_top)) = (self.signed_range(lhs), self.signed_range(rhs));
        let (least, is_bounded) = (a.min(b), a_top.max(b_top) <= SMALL);
        let relation = match relation {
            Eq | Ne => relation,
            Slt | Sle | Sgt | Sge if is_bounded && least >= -SMALL => relation,
            Ult if is_bounded && least >= 0 => Slt,
            Ule if is_bounded && least >= 0 => Sle,
            Ugt if is_bounded && least >= 0 => Sgt,
            Uge if is_bounded && least >= 0 => Sge,
            _ => return None,
        };
        Some((relation, self.sub(lhs, rhs)))
    }
}
