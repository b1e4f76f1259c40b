//! Finds the quotients and remainders that a compiler has spelled with a multiplication, which is
//! beyond a SAT solver.

use super::nodes::{Expression, Node};
use super::path::Path;
use crate::isa::Op;
use crate::isa::semantics::Domain;

pub(super) const LOW_HALF: u64 = u32::MAX as u64;

impl Path {
    /// Undoes a division by a constant, `x * m >> s`.
    ///
    /// Let `d` be `2^s / m` rounded up, and `e = m * d - 2^s`. Then `x * m / 2^s` exceeds `x / d`
    /// by `x * e / (d * 2^s)`. Where `x * e < 2^s` that is below `1 / d`, so both round down alike.
    pub(super) fn quotient(&mut self, op: Op, product: Node, shift: u64) -> Option<Node> {
        let (x, factor) = (self.graph)
            .with_constant(Op::Mul, self.unmasked(product, 0))
            .filter(|&(_, factor)| op == Op::Lshr && factor > 0)?;
        let (greatest, factor) = (u128::from(self.greatest(x)), u128::from(factor));
        let divisor = (1u128 << shift).div_ceil(factor);
        let error = factor * divisor - (1 << shift);
        if greatest * factor > u64::MAX.into() || greatest * error >= 1 << shift {
            return None;
        }
        // An even divisor may have been split into a shift and the rest.
        let (x, divisor) = match self.graph.with_constant(Op::Lshr, self.unmasked(x, 0)) {
            Some((inner, by @ 1..32)) if divisor <= LOW_HALF.into() => (inner, divisor << by),
            _ => (x, divisor),
        };
        Some(self.apply_constant(Op::Udiv, x, divisor as u64))
    }

    /// Finds `x - x / d * d` or `x + x / d * -d`, as far as the bits under `mask` go.
    pub(super) fn remainder(&mut self, op: Op, lhs: Node, rhs: Node, mask: u64) -> Option<Node> {
        let unmasked = |node| self.unmasked(node, !mask);
        let pattern = |minuend, product| {
            let (quotient, factor) = self.graph.with_constant(Op::Mul, unmasked(product))?;
            let (x, divisor) = self.graph.with_constant(Op::Udiv, unmasked(quotient))?;
            let subtracted = if op == Op::Sub {
                factor
            } else {
                factor.wrapping_neg()
            };
            let is_same = unmasked(minuend) == unmasked(x);
            (is_same && (subtracted ^ divisor) & mask == 0).then_some((x, divisor))
        };
        let (x, divisor) = pattern(lhs, rhs).or(pattern(rhs, lhs).filter(|_| op == Op::Add))?;
        Some(self.apply_constant(Op::Urem, x, divisor))
    }

    /// The same for a sum of which a 32-bit instruction keeps the low half.
    pub(super) fn low_half_of_remainder(&mut self, sum: Node) -> Option<Node> {
        let Expression::Apply(op @ (Op::Add | Op::Sub), a, b) = self.graph.expression(sum) else {
            return None;
        };
        let remainder = self.remainder(op, a, b, LOW_HALF)?;
        Some(self.truncate(remainder, 32))
    }

    /// The node without a mask that clears only `ignored` bits and zeros.
    fn unmasked(&self, node: Node, ignored: u64) -> Node {
        match self.graph.with_constant(Op::And, node) {
            Some((inner, LOW_HALF)) if self.is_masked(inner, LOW_HALF | ignored) => inner,
            _ => node,
        }
    }
}
