//! Builds nodes, and rewrites those that would cost the scalars precision or the solver time.

use tnum::Relation;
use tnum_model::isa::Op;
use tnum_model::isa::semantics::Domain;

use super::facts::{Expression, Node};
use super::store::Graph;

const LOW_HALF: u64 = u32::MAX as u64;

impl Domain for Graph {
    type Value = Node;

    fn constant(&mut self, value: u64) -> Node {
        self.intern(Expression::Constant(value))
    }

    fn apply(&mut self, op: Op, lhs: Node, rhs: Node) -> Node {
        use Op::*;
        let simpler = match (op, self.as_constant(lhs), self.as_constant(rhs)) {
            (_, Some(a), Some(b)) => Some(self.constant(op.on_words(a, b))),
            (Add | Mul | And | Or | Xor, Some(_), None) => Some(self.apply(op, rhs, lhs)),
            (Add | Sub | Or | Xor | Shl | Lshr | Ashr, _, Some(0)) => Some(lhs),
            (And, _, Some(u64::MAX)) => Some(lhs),
            (Sub, _, Some(b)) => Some(self.apply_constant(Add, lhs, b.wrapping_neg())),
            (Add, _, Some(b)) => (self.with_constant(Add, lhs))
                .map(|(inner, a)| self.apply_constant(Add, inner, a.wrapping_add(b))),
            (Lshr, _, Some(shift @ 1..64)) => self.quotient(lhs, shift),
            (Add | Sub, _, None) => self.remainder(op, lhs, rhs, u64::MAX),
            (And, _, Some(LOW_HALF)) => match self.expression(lhs) {
                Expression::Apply(op @ (Add | Sub), a, b) => (self.remainder(op, a, b, LOW_HALF))
                    .map(|remainder| self.truncate(remainder, 32)),
                _ => None,
            },
            _ => None,
        };
        simpler.unwrap_or_else(|| self.intern(Expression::Apply(op, lhs, rhs)))
    }
}

impl Graph {
    /// 1 where the nodes are so related, else 0.
    pub(crate) fn test(&mut self, relation: Relation, lhs: Node, rhs: Node) -> Node {
        self.apply(Op::Compare(relation), lhs, rhs)
    }

    pub(crate) fn test_constant(&mut self, relation: Relation, lhs: Node, rhs: u64) -> Node {
        self.apply_constant(Op::Compare(relation), lhs, rhs)
    }

    /// A simpler node with the same bits under `mask`.
    fn unmasked(&self, mut node: Node, mask: u64) -> Node {
        while let Some((inner, _)) = self
            .with_constant(Op::And, node)
            .filter(|&(_, by)| by == mask)
        {
            node = inner;
        }
        node
    }

    /// Undoes a compiler's division by a constant, `x * m >> s`, which is beyond a SAT solver.
    ///
    /// Let `d` be `2^s / m` rounded up, and `e = m * d - 2^s`. Then `x * m / 2^s` exceeds `x / d`
    /// by `x * e / (d * 2^s)`. Where `x * e < 2^s` that is below `1 / d`, so both round down alike.
    fn quotient(&mut self, product: Node, shift: u64) -> Option<Node> {
        let whole = self.unmasked(product, LOW_HALF);
        let (x, factor) = self
            .with_constant(Op::Mul, whole)
            .filter(|&(_, factor)| factor > 0)?;
        let (greatest, factor) = (u128::from(self.known(x).greatest()), u128::from(factor));
        let room = if whole == product { u64::MAX } else { LOW_HALF };
        let divisor = (1u128 << shift).div_ceil(factor);
        let error = factor * divisor - (1 << shift);
        if greatest * factor > room.into() || greatest * error >= 1 << shift {
            return None;
        }
        // An even divisor may have been split into a shift and the rest.
        let (x, divisor) = match self.with_constant(Op::Lshr, self.same_but_simpler(x)) {
            Some((inner, by @ 1..32)) if divisor <= LOW_HALF.into() => (inner, divisor << by),
            _ => (x, divisor),
        };
        Some(self.apply_constant(Op::Udiv, x, divisor as u64))
    }

    /// The node without a truncation that changes nothing.
    fn same_but_simpler(&self, node: Node) -> Node {
        let inner = self.unmasked(node, LOW_HALF);
        if self.known(inner).greatest() <= LOW_HALF {
            inner
        } else {
            node
        }
    }

    /// Finds `x - x / d * d` or `x + x / d * -d`, as far as the bits under `mask` go.
    fn remainder(&mut self, op: Op, lhs: Node, rhs: Node, mask: u64) -> Option<Node> {
        let pattern = |minuend, product| {
            let (quotient, factor) = self.with_constant(Op::Mul, self.unmasked(product, mask))?;
            let (x, divisor) = self.with_constant(Op::Udiv, self.unmasked(quotient, mask))?;
            let subtracted = if op == Op::Sub {
                factor
            } else {
                factor.wrapping_neg()
            };
            let is_same = self.unmasked(minuend, mask) == self.unmasked(x, mask);
            (is_same && (subtracted ^ divisor) & mask == 0).then_some((x, divisor))
        };
        let (x, divisor) = pattern(lhs, rhs).or(pattern(rhs, lhs).filter(|_| op == Op::Add))?;
        Some(self.apply_constant(Op::Urem, x, divisor))
    }
}
