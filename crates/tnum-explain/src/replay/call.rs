//! Calls: into a function that the path follows, and of one that it steps over.

use std::collections::BTreeMap;

use tnum::{Register, Relation};
use tnum_model::graph::Node;
use tnum_model::helpers::{Argument, Extent, Helper, Pointee, Range, Returns};
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{FRAME_POINTER, Instruction, Reg};
use tnum_model::number::signed_between;

use super::facts::{Condition, Origin};
use super::machine::{Frame, Machine, Registers};
use super::record::Halt;
use super::value::{Type, Value};
use crate::log::Kind;

impl Machine<'_> {
    /// `round` is set for a callback.
    pub(super) fn enter_frame(&mut self, round: Option<u64>) {
        let region = self.new_region(Kind::Stack, None);
        self.frames.push(Frame {
            region,
            bytes: BTreeMap::new(),
            saved: self.registers,
            round,
        });
        let pointer = Value::new(Node::ZERO, Type::Pointer(region));
        self.registers[usize::from(FRAME_POINTER)] = Some(pointer);
    }

    pub(super) fn leave_frame(&mut self) -> Result<(), Halt> {
        let has_caller = self.frames.len() > 1;
        let frame = self.frames.pop_if(|_| has_caller);
        let frame = frame.ok_or(self.contradiction())?;
        if let Some(round) = frame.round {
            return self.finish_round(round, frame.saved);
        }
        self.registers[1..=5].fill(None);
        self.registers[6..].copy_from_slice(&frame.saved[6..]);
        Ok(())
    }

    /// Steps over a helper, a kernel function or a global function.
    pub(super) fn call(&mut self) -> Result<(), Halt> {
        let arguments = self.registers;
        let pointers = arguments[1..=5].iter().flatten();
        let reaches_stack = |&pointer| self.may_reach_stack(pointer);
        let is_given_stack = self.has_hidden_arguments || pointers.clone().any(reaches_stack);
        match self.step.helper {
            Some(helper) if !helper.may_write_anything => self.write_arguments(helper)?,
            None if !self.has_hidden_arguments => {
                for &pointer in pointers {
                    self.write_through(pointer, None)?;
                }
            }
            _ => {
                self.stack_disturbed = Some(self.position as u32);
                self.unseen_write = self.stack_disturbed;
                self.private.clear();
            }
        }
        self.receive_result(Origin::Call, 64)?;
        let result = self.get(0)?;
        // A kernel function may hand a buffer back, as bpf_dynptr_slice_rdwr does.
        let is_unlisted =
            self.step.helper.is_none() && self.step.instruction == Instruction::CallKernel;
        self.stack_is_lent |= is_unlisted
            && is_given_stack
            && self.kind_of(result).is_none_or(|kind| kind == Kind::Memory);
        match (self.step.helper.map(|helper| helper.returns), result.of) {
            (Some(Returns::Number(range)), Type::Number | Type::Unknown(..)) => {
                self.hint_number(result);
                self.bound_result(result.node, range, &arguments)?;
            }
            (Some(Returns::Pointer(pointer)), Type::Pointer(region)) => match pointer.to {
                Pointee::Record => self.region_mut(region).is_private = true,
                Pointee::IteratorCounter => self.count_round(region, &arguments)?,
                _ => {}
            },
            _ => {}
        }
        self.note_iterator(&arguments);
        self.affect_packet(&arguments, result.node)
    }

    pub(super) fn receive_result(&mut self, origin: Origin, bits: u8) -> Result<(), Halt> {
        let input = self.input_here(origin, bits, Some(0));
        let result = self.introduce(self.here(), input, self.shown(0))?;
        self.set(0, result);
        self.registers[1..=5].fill(None);
        Ok(())
    }

    pub(super) fn argument_bits(
        &mut self,
        arguments: &Registers,
        register: Reg,
    ) -> Result<Node, Halt> {
        self.bits_of(arguments[usize::from(register)].ok_or(self.contradiction())?)
    }

    fn bound_result(
        &mut self,
        result: Node,
        range: Range,
        arguments: &Registers,
    ) -> Result<(), Halt> {
        let bounds = signed_between(range.min, range.max);
        if bounds != Register::unknown() {
            self.trust(Condition::Within(result, bounds))?;
        }
        let Some(register) = range.at_most else {
            return Ok(());
        };
        let limit = self.argument_bits(arguments, register)?;
        let limit = self.builder().truncate(limit, 32);
        let is_within = self.builder().compare(result, Relation::Sle, limit);
        self.trust(Condition::Is(is_within, true))
    }

    fn write_arguments(&mut self, helper: &Helper) -> Result<(), Halt> {
        for (register, argument) in helper.registers() {
            let size = match argument {
                Argument::Memory(memory) if memory.is_written => match memory.extent {
                    Extent::NextArgument => Some(self.get(register + 1)?.node),
                    extent => {
                        (self.fixed_size(helper, extent)).map(|size| self.builder().constant(size))
                    }
                },
                Argument::Opaque(opaque, _) => {
                    // An iterator changes the counter that it has handed out.
                    self.private.clear();
                    Some(self.builder().constant(opaque.size().into()))
                }
                Argument::Lent => {
                    self.lend(self.get(register)?);
                    continue;
                }
                _ => continue,
            };
            self.write_through(self.get(register)?, size)?;
        }
        Ok(())
    }

    /// The number of bytes behind a pointer argument, unless it is another argument or unknown.
    pub(super) fn fixed_size(&self, helper: &Helper, extent: Extent) -> Option<u64> {
        let map = || match self.registers[usize::from(helper.map_register()?)]?.of {
            Type::Pointer(map) => Some(self.region(map)),
            _ => None,
        };
        let size = match extent {
            Extent::Fixed(size) => Some(size),
            Extent::MapKey => map()?.key_size,
            Extent::MapValue => map()?.value_size,
            Extent::NextArgument | Extent::String => None,
        };
        size.map(u64::from)
    }

    fn write_through(&mut self, pointer: Value, size: Option<Node>) -> Result<(), Halt> {
        match (self.frame_of(pointer), size) {
            (Some(frame), Some(size)) => return self.fill_stack(frame, pointer.node, size),
            // The stack may hold pointers to anything else.
            _ if self.may_reach_stack(pointer) => {
                self.disturb_stack(self.kind_of(pointer));
                self.private.clear();
                self.iterators.clear();
            }
            // An unlisted function is handed the context far more often than it changes it.
            _ if self.kind_of(pointer) == Some(Kind::Context) => {}
            _ => {
                self.forget_private(pointer);
                self.note_transfer(pointer, 0, None, true);
            }
        }
        Ok(())
    }
}
