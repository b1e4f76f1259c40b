//! Replays one instruction.

use tnum::Relation;
use tnum_model::graph::Node;
use tnum_model::isa::semantics::{self, Domain};
use tnum_model::isa::{Address, Alu, Atomic, Instruction, Op, Operand, Reg, Width};
use tnum_model::number::between;

use super::facts::{Condition, Origin};
use super::machine::Machine;
use super::record::{Because, Halt};
use super::value::{Added, Source, Type, Value};
use crate::log::{Description, Kind, Unmodelled};

impl Machine<'_> {
    pub(super) fn execute(&mut self) -> Result<(), Halt> {
        let step = self.step;
        match step.instruction {
            Instruction::Alu {
                op,
                width,
                dst,
                src,
            } => {
                let result = self.alu(op, width, dst, src)?;
                self.set(dst, result);
            }
            Instruction::LoadWide { dst, value } => self.load_wide(dst, value)?,
            Instruction::Load { dst, at, signed } => {
                let mut value = self.load(at, Some(dst))?;
                if signed {
                    let bits = self.bits_of(value)?;
                    value = Value::number(self.builder().sign_extend(bits, 8 * at.size));
                }
                self.set(dst, value);
            }
            Instruction::Store { at, src } => {
                let value = self.operand(src, Self::pass_on)?;
                self.store(at, value)?;
            }
            Instruction::Atomic { op, at, src } => self.atomic(op, at, src)?,
            Instruction::LoadPacket {
                size,
                index,
                offset,
            } => self.load_packet(size, index, offset)?,
            // Where both ways lead to one instruction, the path does not show which was taken.
            Instruction::Branch { offset: 0, .. }
            | Instruction::Goto(_)
            | Instruction::MayGoto(_) => {}
            Instruction::Branch { test, .. } => self.branch(test)?,
            Instruction::CallLocal(_) if step.jumped => self.enter_frame(None),
            Instruction::CallHelper(_) | Instruction::CallKernel | Instruction::CallLocal(_) => {
                match step.helper.filter(|_| step.jumped) {
                    Some(helper) => self.enter_callback(helper)?,
                    None => self.call()?,
                }
            }
            Instruction::Exit => self.leave_frame()?,
            Instruction::Unreadable => match step.unmodelled.ok_or(self.contradiction())? {
                Unmodelled::Sets(dst) => {
                    let input = self.input_here(Origin::Unmodelled, 64, Some(dst));
                    let value = self.introduce(self.here(), input, self.shown(dst))?;
                    self.set(dst, value);
                }
                Unmodelled::PassesArgument => self.has_hidden_arguments = true,
            },
        }
        Ok(())
    }

    pub(super) fn here(&self) -> Source {
        Source::Step(self.position as u32)
    }

    pub(super) fn operand(
        &mut self,
        operand: Operand,
        read: fn(&mut Self, Reg) -> Result<Value, Halt>,
    ) -> Result<Value, Halt> {
        match operand {
            Operand::Register(register) => read(self, register),
            Operand::Immediate(value) => Ok(self.constant(i64::from(value) as u64)),
        }
    }

    pub(super) fn alu(
        &mut self,
        op: Alu,
        width: Width,
        dst: Reg,
        src: Operand,
    ) -> Result<Value, Halt> {
        let rhs = self.operand(src, Self::pass_on)?;
        let lhs = match op {
            Alu::Move | Alu::MoveSigned(_) => rhs,
            _ => self.pass_on(dst)?,
        };
        if let (Alu::Sub, Some(([lhs, rhs], _))) = (op, self.distances(lhs, rhs)) {
            let difference = semantics::alu(self.builder(), op, width, lhs, rhs);
            return Ok(Value::number(difference));
        }
        match (op, width) {
            (Alu::Move, Width::W64) => return Ok(rhs),
            (Alu::Add | Alu::Sub, Width::W64) => {
                if let Some(moved) = self.displace(op, lhs, rhs, src) {
                    return Ok(moved);
                }
            }
            _ => {}
        }
        if !matches!(op, Alu::Add | Alu::Sub | Alu::Move | Alu::Neg) {
            self.hint_number(lhs);
            self.hint_number(rhs);
        }
        let is_sum = matches!((op, width), (Alu::Add | Alu::Sub, Width::W64));
        let may_be_pointer = is_sum && [lhs, rhs].iter().any(|&v| self.kind_of(v).is_none());
        let (lhs, rhs) = (self.bits_of(lhs)?, self.bits_of(rhs)?);
        let result = semantics::alu(self.builder(), op, width, lhs, rhs);
        if !may_be_pointer {
            return Ok(Value::number(result));
        }
        Ok(match self.hint(self.here(), self.shown(dst)) {
            Some(hint) if hint.description.kind != Kind::Number => {
                self.new_pointer(self.input_here(Origin::Earlier, 64, Some(dst)), hint)?
            }
            hint => self.number_or_unknown(self.here(), result, hint.is_some()),
        })
    }

    /// Adds a number to, or takes it from, a value that is or may be a pointer.
    fn displace(&mut self, op: Alu, lhs: Value, rhs: Value, src: Operand) -> Option<Value> {
        let (base, by) = match (lhs.of, rhs.of, op) {
            (Type::Pointer(_) | Type::Unknown(..), Type::Number, _) => (lhs, rhs),
            (Type::Number, Type::Pointer(_) | Type::Unknown(..), Alu::Add) => (rhs, lhs),
            // Two pointers cannot be added.
            (Type::Pointer(_), Type::Unknown(..), Alu::Add) => (lhs, rhs),
            (Type::Unknown(..), Type::Pointer(_), Alu::Add) => (rhs, lhs),
            _ => return None,
        };
        self.hint_number(by);
        let mut moved = |node| semantics::alu(self.builder(), op, Width::W64, node, by.node);
        let of = match base.of {
            Type::Unknown(source, added) => {
                let (immediate, registers) = match (src, op) {
                    (Operand::Immediate(value), Alu::Add) => (value, 0),
                    (Operand::Immediate(value), _) => (value.wrapping_neg(), 0),
                    (Operand::Register(_), _) => (0, 1),
                };
                let added = Added {
                    total: moved(added.total),
                    immediates: added.immediates.wrapping_add(immediate),
                    registers: added.registers.saturating_add(registers),
                };
                Type::Unknown(source, added)
            }
            other => other,
        };
        Some(Value::new(moved(base.node), of))
    }

    fn load_wide(&mut self, dst: Reg, bits: u64) -> Result<(), Halt> {
        let hint = self.hint(self.here(), self.shown(dst));
        let Some(hint) = hint.filter(|hint| hint.description.kind != Kind::Number) else {
            let node = self.builder().constant(bits);
            let value = self.number_or_unknown(self.here(), node, hint.is_some());
            self.set(dst, value);
            return Ok(());
        };
        let mut pointer =
            self.new_pointer(self.input_here(Origin::Address, 64, Some(dst)), hint)?;
        // The kernel shows 0 for an address that it hides.
        if let Type::Pointer(region) = pointer.of
            && let Some(offset) = self.record.graph.as_constant(pointer.node)
            && hint.description.kind == Kind::MapValue
            && bits != 0
        {
            let address = bits.wrapping_sub(offset);
            let first = *self.globals.entry(address).or_insert(region);
            if self.region(first).size == self.region(region).size {
                pointer.of = Type::Pointer(first);
            }
        }
        self.set(dst, pointer);
        Ok(())
    }

    /// The pointer that an access goes through, moved by the instruction's offset.
    pub(super) fn locate(&mut self, at: Address) -> Result<Value, Halt> {
        let (base, offset) = (self.get(at.base)?, self.constant(at.offset as u64));
        self.displace(Alu::Add, base, offset, Operand::Immediate(at.offset.into()))
            .ok_or(self.contradiction())
    }

    /// `into` is the register that the loaded value goes to.
    fn load(&mut self, at: Address, into: Option<Reg>) -> Result<Value, Halt> {
        let pointer = self.locate(at)?;
        if let Some(frame) = self.frame_of(pointer) {
            return self.load_from_stack(frame, pointer.node, at.size, into);
        }
        if let Some(value) = self.load_private(pointer, at.size)? {
            return Ok(value);
        }
        let kind = self.kind_of(pointer);
        let origin = match (self.may_reach_stack(pointer), kind) {
            (true, None | Some(Kind::Stack)) => Origin::Earlier,
            _ => Origin::Load,
        };
        let is_told = into.is_none_or(|into| self.hint(self.here(), self.shown(into)).is_some());
        // Only a context holds pointers in fields of 32 bits.
        let may_widen = !is_told && at.size == 4 && kind.is_none_or(|kind| kind == Kind::Context);
        let size = if may_widen { 8 } else { at.size };
        let mut value = self.introduce_loaded(origin, self.position, size, into)?;
        match value.of {
            Type::Pointer(_) => return Ok(value),
            _ if may_widen => {
                let is_narrow = Condition::Within(value.node, between(0, u32::MAX.into()));
                self.expect(is_narrow, self.position, Because::LoadIsNarrow);
            }
            _ if size < 8 => value.of = Type::Number,
            _ => {}
        }
        self.keep_private(pointer, at.size, value.node);
        self.note_transfer(pointer, at.size, Some(value.node), false);
        Ok(value)
    }

    /// A value that this step loads, and that comes from the step at `position`.
    pub(super) fn introduce_loaded(
        &mut self,
        origin: Origin,
        position: usize,
        size: u8,
        into: Option<Reg>,
    ) -> Result<Value, Halt> {
        let mut input = self.input_here(origin, 8 * size, into);
        input.position = position;
        let shown = match into {
            Some(register) => self.shown(register),
            None => Some(Description::of_kind(Kind::Number)),
        };
        self.introduce(self.here(), input, shown)
    }

    fn store(&mut self, at: Address, value: Value) -> Result<(), Halt> {
        let pointer = self.locate(at)?;
        if let Some(frame) = self.frame_of(pointer) {
            return self.store_to_stack(frame, pointer.node, at.size, value);
        }
        if self.may_reach_stack(pointer) {
            self.disturb_stack(self.kind_of(pointer));
        }
        let bits = self.bits_of(value)?;
        self.store_outside_stack(pointer, at.size, bits);
        Ok(())
    }

    fn atomic(&mut self, op: Atomic, at: Address, src: Reg) -> Result<(), Halt> {
        let (old, operand) = (self.load(at, None)?, self.pass_on(src)?);
        let expected = match op {
            Atomic::CompareAndExchange => self.get(0)?,
            _ => operand,
        };
        let operands = [
            self.bits_of(old)?,
            self.bits_of(operand)?,
            self.bits_of(expected)?,
        ];
        let new = semantics::atomic(self.builder(), op, at.size, operands);
        self.store(at, Value::number(new))?;
        if let Some(register) = op.fetches_into(src) {
            self.set(register, old);
        }
        Ok(())
    }

    /// Whether `position - start` is below `count`, as 0 or 1.
    pub(super) fn is_covered(&mut self, position: i64, start: Node, count: Node) -> Node {
        let position = self.builder().constant(position as u64);
        let distance = self.builder().apply(Op::Sub, position, start);
        self.builder().compare(distance, Relation::Ult, count)
    }
}
