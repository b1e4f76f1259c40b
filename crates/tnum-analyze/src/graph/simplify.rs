//! Builds nodes in a normal form, so that two ways to write one value give one node.
//!
//! A rewrite may rest on what the path knows, since the result is used only further down it.

use tnum::{Register, Relation};
use tnum_model::isa::Op;
use tnum_model::isa::semantics::Domain;

use super::nodes::{Expression, Node, signed_ends};
use super::path::Path;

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
        if let Some(value) = range.as_constant() {
            return self.constant(value);
        }
        let lhs = a.as_constant().map_or(lhs, |value| self.constant(value));
        let rhs = b.as_constant().map_or(rhs, |value| self.constant(value));
        let node = self
            .rewrite(op, lhs, rhs)
            .unwrap_or_else(|| self.graph.apply(op, lhs, rhs));
        let old = self.noted(node);
        let new = old.meet(range).unwrap_or(old);
        if let Some(value) = new.as_constant() {
            return self.constant(value);
        }
        if new != old {
            self.facts.set(node, new);
        }
        node
    }

    fn select(&mut self, condition: Node, then: Node, otherwise: Node) -> Node {
        self.choose(condition, then, otherwise)
    }
}

impl Path {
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
            (And, _, Some(mask)) => {
                let bits = self.known(lhs).tnum();
                ((bits.value() | bits.mask()) & !mask == 0).then_some(lhs)?
            }
            (Lshr | Ashr, _, Some(count @ 1..64)) => self.shifted_back(op, lhs, count)?,
            (Add | Sub, _, None) => self.sum(op, lhs, rhs)?,
            (And | Or, ..) if lhs == rhs => lhs,
            (Xor, ..) if lhs == rhs => Node::ZERO,
            _ => return None,
        })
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
        let (least, greatest) = signed_ends(self.known(inner));
        (i64::MIN >> count <= least && greatest <= i64::MAX >> count).then_some(inner)
    }

    /// Moves constants to the outside of a sum or a difference, and cancels equal terms.
    fn sum(&mut self, op: Op, lhs: Node, rhs: Node) -> Option<Node> {
        let split = |node| self.graph.with_constant(Op::Add, node).unwrap_or((node, 0));
        let ((a, a_constant), (b, b_constant)) = (split(lhs), split(rhs));
        if (a, b) != (lhs, rhs) {
            let inner = self.apply(op, a, b);
            return Some(self.apply_constant(Op::Add, inner, op.on_words(a_constant, b_constant)));
        }
        match (op, self.graph.expression(a), self.graph.expression(b)) {
            (Op::Sub, ..) if a == b => Some(Node::ZERO),
            (Op::Sub, Expression::Apply(Op::Add, x, y), _) if x == b => Some(y),
            (Op::Sub, Expression::Apply(Op::Add, x, y), _) if y == b => Some(x),
            (Op::Add, Expression::Apply(Op::Sub, x, y), _) if y == b => Some(x),
            (Op::Add, _, Expression::Apply(Op::Sub, x, y)) if y == a => Some(x),
            (Op::Add, ..) if a > b => Some(self.apply(op, b, a)),
            _ => None,
        }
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
        let ((a, a_top), (b, b_top)) = (signed_ends(self.known(lhs)), signed_ends(self.known(rhs)));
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
