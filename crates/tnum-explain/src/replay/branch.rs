//! Turns the way that a branch goes into a fact.

use tnum::{Register, Relation};
use tnum_model::graph::Node;
use tnum_model::isa::semantics::Registers;
use tnum_model::isa::{Operand, Reg, Test, Width};
use tnum_model::memory;

use super::facts::Origin;
use super::machine::Machine;
use super::record::{Halt, Nullness};
use super::value::{RegionId, Type, Value};
use crate::log::{Description, Kind};

impl Machine<'_> {
    pub(super) fn branch(&mut self, test: Test) -> Result<(), Halt> {
        let jumped = self.step.jumped;
        if rules_out(test, jumped, |register| self.shown(register)) {
            self.disagree()?;
        }
        let lhs = self.get(test.lhs)?;
        let rhs = self.operand(test.rhs, |machine, register| machine.get(register))?;
        if self.follow_null_test(test, lhs, rhs) {
            return Ok(());
        }
        let condition = self.compare(test, lhs, rhs)?;
        let is_dead = self.take_way(condition, jumped);
        // Had the kernel really known as much, it would not have come this way.
        if is_dead && rules_out(test, jumped, |register| self.last_shown(register)) {
            self.record.dead_branch = None;
            return Err(Halt::Gap(self.position));
        }
        Ok(())
    }

    /// Whether the path leaves this branch with its operands equal, if it tests for that.
    fn finds_equal(&self, test: Test) -> Option<bool> {
        match (test.width, test.relation) {
            (Width::W64, Relation::Eq) => Some(self.step.jumped),
            (Width::W64, Relation::Ne) => Some(!self.step.jumped),
            _ => None,
        }
    }

    /// Says whether the branch is a test for null that needs no address to be followed.
    fn follow_null_test(&mut self, test: Test, lhs: Value, rhs: Value) -> bool {
        let is_zero = |value: Value| self.record.known(value.node).as_constant() == Some(0);
        let (region, pointer, register) = match (lhs.of, rhs.of, test.rhs) {
            (Type::Pointer(region), Type::Number, _) if is_zero(rhs) => (region, lhs, test.lhs),
            (Type::Number, Type::Pointer(region), Operand::Register(register)) if is_zero(lhs) => {
                (region, rhs, register)
            }
            _ => return false,
        };
        let Some(is_null) = self.finds_equal(test) else {
            return false;
        };
        let nullness = self.region(region).nullness;
        // A message with no data has null for both ends, and a witness cannot tell when.
        if self.region(region).kind.is_of_packet() {
            let position = Some(self.position).filter(|_| is_null);
            self.record.unfollowed_equality = position.or(self.record.unfollowed_equality);
            return true;
        }
        if nullness == Nullness::NeverNull || !is_zero(pointer) {
            return !is_null;
        }
        let flag = self.null_flag(region);
        self.take_way(flag, is_null);
        let is_number = match self.shown(register) {
            Some(shown) => shown.kind == Kind::Number,
            None => nullness == Nullness::Checked && test.rhs == Operand::Immediate(0),
        };
        if is_null && is_number {
            self.make_null(pointer.of);
        }
        true
    }

    /// 1 where the pointer to the region is null.
    pub(super) fn null_flag(&mut self, region: RegionId) -> Node {
        if let Some(flag) = self.region(region).is_null {
            return flag;
        }
        let flag = self.fresh(Origin::IsNull, 1, None);
        *self.region_mut(region).is_null.insert(flag)
    }

    /// Where a pointer is null, so are its copies.
    fn make_null(&mut self, pointer: Type) {
        let zero = Value::number(Node::ZERO);
        let in_frames = self.frames.iter_mut().flat_map(|frame| {
            let bytes = frame.bytes.values_mut();
            let spills = bytes.filter_map(|byte| byte.contents.as_mut());
            (frame.saved.iter_mut().flatten()).chain(spills.map(|(value, _)| value))
        });
        let values = self.registers.iter_mut().flatten().chain(in_frames);
        values
            .filter(|value| value.of == pointer)
            .for_each(|value| *value = zero);
    }

    fn compare(&mut self, test: Test, lhs: Value, rhs: Value) -> Result<Node, Halt> {
        let distances = self.distances(lhs, rhs);
        if let Some((offsets @ [lhs, rhs], anchor)) = distances
            && test.width == Width::W64
            && let (builder, margin) = (&self.record.builder, self.margin(anchor))
            && let Some(relation) =
                memory::on_offsets(builder, test.relation, offsets, margin, false)
        {
            return Ok(self.builder().compare(lhs, relation, rhs));
        }
        if distances.is_none() {
            let kinds = [lhs, rhs].map(|value| self.kind_of(value));
            if kinds.iter().all(|kind| kind.is_none_or(Kind::is_of_packet)) {
                self.record.unfollowed_check = Some(self.position);
            }
            let has_pointer = kinds.iter().flatten().any(|&kind| kind != Kind::Number);
            if has_pointer && self.finds_equal(test) == Some(true) {
                self.record.unfollowed_equality = Some(self.position);
            }
        }
        let (lhs, rhs) = (self.bits_of(lhs)?, self.bits_of(rhs)?);
        Ok(test.outcome(self.builder(), lhs, rhs))
    }
}

/// Whether the kernel's own view of the operands rules out the way that a branch goes. That
/// happens where the lines between a branch and its target, or rounds of a loop, are left out.
fn rules_out<'a>(test: Test, jumped: bool, view: impl Fn(Reg) -> Option<Description<'a>>) -> bool {
    let shown = |operand| match operand {
        Operand::Immediate(value) => Some(Register::constant(i64::from(value) as u64)),
        Operand::Register(register) => {
            let number = view(register).filter(|shown| shown.kind == Kind::Number)?;
            number.variable.register()
        }
    };
    let (Some(lhs), Some(rhs)) = (shown(Operand::Register(test.lhs)), shown(test.rhs)) else {
        return false;
    };
    let is_taken = test.outcome(&mut Registers, lhs, rhs);
    !is_taken.contains(jumped.into())
}
