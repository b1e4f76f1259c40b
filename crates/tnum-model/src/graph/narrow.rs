//! Carries what a branch shows back to the values that it was computed from.

use tnum::{Register, Relation, Scalar, Tnum};

use super::nodes::{Expression, Node};
use super::path::Path;
use crate::isa::Op;
use crate::number::between;

/// How many operators back a fact is carried.
const DEPTH: u8 = 8;

fn with_bits(ones: u64, zeros: u64) -> Register {
    Tnum::new(ones, !(ones | zeros)).map_or(Register::unknown(), |bits| Scalar::from(bits).into())
}

impl Path {
    /// Keeps the runs on which a condition holds. `None` shows that there are none.
    #[must_use]
    pub fn assume(&mut self, condition: Node) -> Option<()> {
        if self.decided(condition) != Some(true) {
            self.reached = self.graph.both(self.reached, condition);
            self.restrict(condition, Register::constant(1))?;
        }
        Some(())
    }

    /// Keeps the runs on which a condition holds, or all if there seem to be none.
    pub fn assume_if_possible(&mut self, condition: Node) {
        let mut path = self.clone();
        if path.assume(condition).is_some() {
            *self = path;
        }
    }

    /// Keeps the runs on which a node is in a range. Unlike [`assume`](Self::assume), it leaves it to
    /// the caller to tell the solver.
    #[must_use]
    pub fn restrict(&mut self, node: Node, range: Register) -> Option<()> {
        self.narrow(node, range, DEPTH)
    }

    fn narrow(&mut self, node: Node, range: Register, depth: u8) -> Option<()> {
        let old = self.noted(node);
        let new = old.meet(range)?;
        if new == old {
            return Some(());
        }
        self.facts.set(node, new);
        match self.graph.expression(node) {
            Expression::Apply(op, lhs, rhs) if depth > 0 => {
                self.narrow_operands(op, lhs, rhs, new, depth - 1)
            }
            _ => Some(()),
        }
    }

    fn narrow_operands(
        &mut self,
        op: Op,
        lhs: Node,
        rhs: Node,
        result: Register,
        depth: u8,
    ) -> Option<()> {
        let (a, b) = (self.known(lhs), self.known(rhs));
        let (whole, bits) = (result.whole(), result.tnum());
        let (ones, zeros) = (bits.value(), !(bits.value() | bits.mask()));
        let (new_a, new_b) = match (op, b.as_constant()) {
            (Op::Compare(relation), _) => {
                let Some(outcome) = result.as_constant() else {
                    return Some(());
                };
                let relation = if outcome == 1 {
                    relation
                } else {
                    relation.negated()
                };
                let (a, b) = a.assume(relation, b)?;
                self.narrow(lhs, a, depth)?;
                self.narrow(rhs, b, depth)?;
                self.relate(lhs, relation, rhs)?;
                return self.relate(rhs, relation.swapped(), lhs);
            }
            (Op::Add, _) => (result - b, result - a),
            (Op::Sub, _) => (result + b, a - result),
            (Op::Xor, _) => (result ^ b, result ^ a),
            (Op::And, Some(0xffff_ffff)) => (a.meet_low(result.low())?, b),
            (Op::And, _) => (
                with_bits(ones, zeros & b.tnum().value()),
                with_bits(ones, zeros & a.tnum().value()),
            ),
            (Op::Or, _) => {
                let each = with_bits(0, zeros).meet(between(0, whole.greatest()))?;
                (each, each)
            }
            (Op::Shl, Some(count @ 1..64))
                if a.whole().greatest().leading_zeros() >= count as u32 =>
            {
                (result >> count as u32, b)
            }
            (Op::Shl, Some(32)) => (a.meet_low((result >> 32u32).low())?, b),
            (Op::Lshr, Some(count @ 1..64)) => {
                ((result << count as u32) + between(0, (1 << count) - 1), b)
            }
            (Op::Ashr, Some(count @ 1..64)) => {
                let is_multiple = (a & ((1u64 << count) - 1)).as_constant() == Some(0);
                let rest = between(0, if is_multiple { 0 } else { (1 << count) - 1 });
                ((result << count as u32) + rest, b)
            }
            _ => return Some(()),
        };
        self.narrow(lhs, new_a, depth)?;
        self.narrow(rhs, new_b, depth)
    }

    /// Notes a comparison as a range of the difference of its sides.
    fn relate(&mut self, lhs: Node, relation: Relation, rhs: Node) -> Option<()> {
        let Some((relation, difference)) = self.as_difference(lhs, relation, rhs) else {
            return Some(());
        };
        let (range, _) = self
            .known(difference)
            .assume(relation, Register::constant(0))?;
        // One step takes off the constant, and stops short of narrowing the sides again.
        let has_constant = self.graph.with_constant(Op::Add, difference).is_some();
        self.narrow(difference, range, has_constant.into())
    }
}
