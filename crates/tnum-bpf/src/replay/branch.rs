//! Turns the way that a branch goes into a fact.

use tnum::Relation;

use super::{Halt, Machine, Type, Value};
use crate::graph::{Condition, Fact, Node};
use crate::isa::semantics;
use crate::isa::semantics::Registers;
use crate::isa::{Operand, Reg, Test, Width};
use crate::log::{Description, Kind, Step, kernel_view};
use crate::number::Scalar;

impl Machine<'_> {
    pub(super) fn branch(&mut self, test: Test, step: &Step) -> Result<(), Halt> {
        if rules_out(test, step.jumped, |register| step.after.register(register)) {
            return Err(self.contradiction());
        }
        let lhs = self.get(test.lhs)?;
        let rhs = self.operand(test.rhs, |machine, register| machine.get(register))?;
        if self.follow_null_check(test, step.jumped, lhs, rhs) {
            return Ok(());
        }
        let fact = Fact {
            condition: Condition::Is(self.compare(test, lhs, rhs)?, step.jumped),
            position: self.position,
            is_branch: true,
        };
        self.graph().assume(fact).map_err(|_| {
            // Had the kernel really known as much, it would not have come this way.
            let steps = &self.path.steps[..=self.position];
            match rules_out(test, step.jumped, |register| kernel_view(steps, register)) {
                true => Halt::Gap(self.position),
                false => Halt::DeadBranch(self.position),
            }
        })
    }

    /// Says whether the branch tests a pointer for null. Where it is null, so are its copies.
    fn follow_null_check(&mut self, test: Test, jumped: bool, lhs: Value, rhs: Value) -> bool {
        let is_zero = rhs.of == Type::Number && self.record.graph.as_constant(rhs.node) == Some(0);
        let is_equality = matches!(test.relation, Relation::Eq | Relation::Ne);
        if !(is_zero && is_equality && matches!(lhs.of, Type::Pointer(_))) {
            return false;
        }
        let is_null = jumped == (test.relation == Relation::Eq);
        let shown = self.step().after.register(test.lhs);
        match (is_null, self.kind_of(lhs)) {
            (false, _) => true,
            // The kernel explores this way for a packet too, though no address is 0.
            (true, Some(Kind::Packet | Kind::PacketMeta | Kind::PacketEnd)) => false,
            (true, _) => {
                if shown.is_some_and(|view| view.kind == Kind::Number) {
                    self.make_null(lhs, rhs);
                }
                true
            }
        }
    }

    fn make_null(&mut self, pointer: Value, zero: Value) {
        let saved = self.frames.iter_mut().flat_map(|frame| &mut frame.saved);
        let registers = self.registers.iter_mut().chain(saved).flatten();
        registers
            .filter(|value| value.of == pointer.of)
            .for_each(|value| *value = zero);
        for frame in &self.frames {
            if let Some(stack) = &mut self.record.regions[frame.stack.index()].stack {
                stack.replace(pointer.of, zero);
            }
        }
    }

    fn compare(&mut self, test: Test, lhs: Value, rhs: Value) -> Result<Node, Halt> {
        let distances = self.distances(lhs, rhs);
        if let Some((lhs, rhs)) = distances
            && self.is_near(lhs)
            && self.is_near(rhs)
            && test.width == Width::W64
            && let Some(signed) = as_signed(test.relation)
        {
            return Ok(semantics::compare(
                self.graph(),
                signed,
                test.width,
                lhs,
                rhs,
            ));
        }
        let may_be_in_packet = |value| {
            let kinds = [Kind::Packet, Kind::PacketMeta, Kind::PacketEnd];
            self.kind_of(value).is_none_or(|kind| kinds.contains(&kind))
        };
        if distances.is_none() && may_be_in_packet(lhs) && may_be_in_packet(rhs) {
            self.record.unfollowed_check = Some(self.position);
        }
        let (lhs, rhs) = (self.bits_of(lhs)?, self.bits_of(rhs)?);
        Ok(semantics::compare(
            self.graph(),
            test.relation,
            test.width,
            lhs,
            rhs,
        ))
    }
}

/// The comparison of distances that orders two nearby addresses alike.
fn as_signed(comparison: Relation) -> Option<Relation> {
    use Relation::*;
    match comparison {
        Eq | Ne => Some(comparison),
        Ult | Slt => Some(Slt),
        Ule | Sle => Some(Sle),
        Ugt | Sgt => Some(Sgt),
        Uge | Sge => Some(Sge),
        _ => None,
    }
}

/// Whether the kernel's own view of the operands rules out the way that a branch goes. That
/// happens where the lines between a branch and its target, or rounds of a loop, are left out.
fn rules_out<'a>(test: Test, jumped: bool, view: impl Fn(Reg) -> Option<Description<'a>>) -> bool {
    let shown = |operand| match operand {
        Operand::Immediate(value) => Some(Scalar::constant(i64::from(value) as u64)),
        Operand::Register(register) => {
            let description = view(register)?;
            description
                .scalar()
                .filter(|_| description.kind == Kind::Number)
        }
    };
    let (Some(lhs), Some(rhs)) = (shown(Operand::Register(test.lhs)), shown(test.rhs)) else {
        return false;
    };
    let is_taken = semantics::compare(
        &mut Registers,
        test.relation,
        test.width,
        lhs.into(),
        rhs.into(),
    );
    !is_taken.contains(jumped.into())
}
