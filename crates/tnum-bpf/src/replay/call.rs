//! Calls: into a function that the path follows, and of one that it steps over.

use super::helpers::{Argument, Helper, PacketEffect};
use super::stack::Stack;
use super::{Because, Frame, Halt, Machine, Type, Value};
use crate::bounds::Bounds;
use crate::graph::{Condition, Node, Origin};
use crate::isa::FRAME_POINTER;
use crate::isa::Op;
use crate::isa::semantics::Domain;
use crate::log::Kind;

impl Machine<'_> {
    pub(super) fn enter_frame(&mut self) {
        let stack = self.new_region(Kind::Stack, None);
        self.region_mut(stack).stack = Some(Stack::default());
        let saved = self.registers;
        self.frames.push(Frame { stack, saved });
        let pointer = Value::new(self.graph().constant(0), Type::Pointer(stack));
        self.registers[usize::from(FRAME_POINTER)] = Some(pointer);
    }

    pub(super) fn leave_frame(&mut self) -> Result<(), Halt> {
        let has_caller = self.frames.len() > 1;
        let frame = self
            .frames
            .pop_if(|_| has_caller)
            .ok_or(self.contradiction())?;
        self.region_mut(frame.stack).stack = None;
        self.registers[1..=5].fill(None);
        self.registers[6..].copy_from_slice(&frame.saved[6..]);
        Ok(())
    }

    /// Steps over a helper, a kernel function or a global function.
    pub(super) fn call(&mut self) -> Result<(), Halt> {
        let helper = Helper::called_by(&self.step().text);
        for register in 1..=5 {
            let argument = helper.map_or(Argument::WrittenSomehow, |h| h.argument(register));
            match (argument, self.registers[usize::from(register)]) {
                (
                    Argument::Buffer {
                        is_written: true, ..
                    },
                    Some(buffer),
                ) => {
                    let size = self.get(register + 1)?;
                    self.write_through(buffer, Some(size.node))?;
                }
                (Argument::WrittenSomehow, Some(pointer)) => {
                    self.stack_is_lent |= self.may_reach_stack(pointer);
                    self.write_through(pointer, None)?;
                }
                _ => {}
            }
        }
        let second_argument = self.registers[2];
        self.receive_result(Origin::Call, 64)?;
        let result = self.get(0)?.node;
        if helper.is_some_and(Helper::returns_32_bits) {
            let is_narrow = Condition::Within(result, Bounds::unsigned(0, u32::MAX.into()));
            self.expect(is_narrow, self.position, Because::ResultHas32Bits);
        }
        let effect = helper.map_or(PacketEffect::Moves, Helper::packet_effect);
        self.affect_packet(effect, second_argument, result);
        Ok(())
    }

    pub(super) fn receive_result(&mut self, origin: Origin, bits: u8) -> Result<(), Halt> {
        let input = self.input_here(origin, bits, Some(0));
        let result = self.introduce(self.here(), input, self.step().after.register(0))?;
        self.set(0, result);
        self.registers[1..=5].fill(None);
        Ok(())
    }

    fn write_through(&mut self, pointer: Value, size: Option<Node>) -> Result<(), Halt> {
        match (self.frame_of(pointer), size) {
            (Some(frame), Some(size)) => return self.fill_stack(frame, pointer.node, size),
            _ if self.may_reach_stack(pointer) => self.disturb_stack(),
            // An unlisted function is handed the context far more often than it changes it.
            _ if self.kind_of(pointer) == Some(Kind::Context) => {}
            _ => self.note_transfer(pointer, 0, None, true),
        }
        Ok(())
    }

    fn affect_packet(&mut self, effect: PacketEffect, delta: Option<Value>, result: Node) {
        let Some(old) = self
            .region(self.packet)
            .size
            .filter(|_| effect != PacketEffect::None)
        else {
            return;
        };
        if effect == PacketEffect::Writes {
            let packet = Value::new(self.graph().constant(0), Type::Pointer(self.packet));
            return self.note_transfer(packet, 0, None, true);
        }
        let new = self.new_packet(Origin::PacketLength);
        let graph = self.graph();
        let mut is_adjusted = |op, delta: Value| {
            let delta = graph.sign_extend(delta.node, 32);
            let adjusted = graph.apply(op, old, delta);
            let succeeds = graph.apply_constant(Op::Compare(tnum::Relation::Eq), result, 0);
            let length = graph.select(succeeds, adjusted, old);
            graph.apply(Op::Compare(tnum::Relation::Eq), new, length)
        };
        let is_as_expected = match (effect, delta) {
            (PacketEffect::AdjustsHead, Some(delta)) => is_adjusted(Op::Sub, delta),
            (PacketEffect::AdjustsTail, Some(delta)) => is_adjusted(Op::Add, delta),
            (PacketEffect::Moves, _) => graph.apply(Op::Compare(tnum::Relation::Ule), old, new),
            _ => return,
        };
        let condition = Condition::Is(is_as_expected, true);
        self.expect(condition, self.position, Because::PacketKeepsLength);
    }
}
