//! The access that the kernel rejected.

use super::helpers::{Argument, Helper, callee};
use super::{Halt, Machine, RegionId, Type, Value};
use crate::graph::Node;
use crate::isa::semantics::Domain;
use crate::isa::{Address, Alu, Instruction, Operand, REGISTERS, Reg, Width};
use crate::log::{Complaint, Description, Kind, Subject, kernel_view};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Reads,
    Writes,
    /// A function whose direction we do not know takes the bytes.
    Accesses,
    /// The kernel stopped at the arithmetic. The one byte pointed to stands for the access.
    Points,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Access {
    pub(crate) action: Action,
    pub(crate) register: Reg,
    pub(crate) region: RegionId,
    /// From the start of the region, or from the frame pointer.
    pub(crate) offset: Node,
    /// The part of `offset` that the instruction adds to the register.
    pub(crate) displacement: i64,
    pub(crate) size: Node,
    /// The register that holds the size, and how many of its bits count.
    pub(crate) size_register: Option<(Reg, u8)>,
    /// A register that holds the end of the packet.
    pub(crate) packet_end: Option<Reg>,
}

/// An access whose pointer may not be understood yet.
struct Operands {
    action: Action,
    register: Reg,
    pointer: Value,
    displacement: i64,
    size: Node,
    size_register: Option<(Reg, u8)>,
}

fn unsupported<T>(reason: impl Into<String>) -> Result<T, Halt> {
    Err(Halt::Unsupported(reason.into()))
}

fn mismatch<T>() -> Result<T, Halt> {
    unsupported("the kernel's message does not fit the last instruction, so lines may be missing")
}

impl Machine<'_> {
    pub(super) fn access(&mut self, complaint: Option<Complaint>) -> Result<Access, Halt> {
        // The kernel prints a state after an instruction only if it accepts it.
        let Some(complaint) = complaint.filter(|_| self.step().after.is_empty()) else {
            return mismatch();
        };
        let operands = self.operands(complaint)?;
        let register = operands.register;
        let region = match (operands.pointer.of, complaint.kind) {
            (Type::Pointer(region), _) => region,
            (Type::Number, _) => return mismatch(),
            (Type::Untold(source, added), kind) => {
                if let Some(kind) = kind {
                    self.take_hint(source, added, Description::of_kind(kind));
                }
                return unsupported(format!("the log does not show what r{register} points to"));
            }
        };
        match (self.region(region).kind, complaint.kind) {
            (Kind::PacketMeta, Some(Kind::Packet)) | (_, None) => {}
            (ours, Some(theirs)) if ours == theirs => {}
            _ => return mismatch(),
        }
        self.settle_size(region, complaint.object_size)?;
        let holds_end = |register: &usize| {
            self.registers[*register].is_some_and(|v| self.kind_of(v) == Some(Kind::PacketEnd))
        };
        Ok(Access {
            action: operands.action,
            register,
            region,
            offset: operands.pointer.node,
            displacement: operands.displacement,
            size: operands.size,
            size_register: operands.size_register,
            packet_end: (0..REGISTERS)
                .find(holds_end)
                .map(|register| register as Reg),
        })
    }

    fn operands(&mut self, complaint: Complaint) -> Result<Operands, Halt> {
        match (self.step().instruction, complaint.subject) {
            (Instruction::Load { at, .. }, Subject::Pointer) => {
                self.direct(Action::Reads, at, complaint)
            }
            (Instruction::Store { at, .. } | Instruction::Atomic { at, .. }, Subject::Pointer) => {
                self.direct(Action::Writes, at, complaint)
            }
            (
                Instruction::CallHelper(_) | Instruction::CallKernel | Instruction::CallLocal(_),
                Subject::Pointer | Subject::Size,
            ) => self.argument(complaint),
            (
                Instruction::Alu {
                    op: op @ (Alu::Add | Alu::Sub),
                    width: Width::W64,
                    dst,
                    src,
                },
                Subject::Arithmetic,
            ) => self.arithmetic(op, dst, src),
            (Instruction::Unreadable, _) => unsupported("the last instruction cannot be read"),
            _ => mismatch(),
        }
    }

    fn direct(
        &mut self,
        action: Action,
        at: Address,
        complaint: Complaint,
    ) -> Result<Operands, Halt> {
        if complaint
            .register
            .is_some_and(|register| register != at.base)
            || complaint
                .access_size
                .is_some_and(|size| size != u64::from(at.size))
        {
            return mismatch();
        }
        self.pass_on(at.base)?;
        Ok(Operands {
            action,
            register: at.base,
            pointer: self.locate(at)?,
            displacement: at.offset.into(),
            size: self.graph().constant(at.size.into()),
            size_register: None,
        })
    }

    fn arithmetic(&mut self, op: Alu, dst: Reg, src: Operand) -> Result<Operands, Halt> {
        Ok(Operands {
            action: Action::Points,
            register: dst,
            pointer: self.alu(op, Width::W64, dst, src)?,
            displacement: 0,
            size: self.graph().constant(1),
            size_register: None,
        })
    }

    fn argument(&mut self, complaint: Complaint) -> Result<Operands, Halt> {
        let step = self.step();
        let helper = Helper::called_by(&step.text);
        let argument = |register| helper.map(|helper| helper.argument(register));
        let buffers: Vec<_> = (1..=4)
            .filter(|&register| matches!(argument(register), Some(Argument::Buffer { .. })))
            .collect();
        let register = match (complaint.register, complaint.subject, &buffers[..]) {
            (Some(size @ 2..=5), Subject::Size, _) => size - 1,
            (Some(pointer @ 1..=5), Subject::Pointer, _) => pointer,
            (None, _, &[only]) => only,
            _ => return unsupported("the message does not say which argument is rejected"),
        };
        let is_global = matches!(step.instruction, Instruction::CallLocal(_));
        let (action, size_bits, fixed_size) = match argument(register) {
            Some(Argument::Buffer {
                is_written: true,
                size_bits,
            }) => (Action::Writes, size_bits, None),
            Some(Argument::Buffer { size_bits, .. }) => (Action::Reads, size_bits, None),
            Some(Argument::MapKey) => (Action::Reads, 0, self.map_attribute("ks=")),
            Some(Argument::MapValue) => (Action::Reads, 0, self.map_attribute("vs=")),
            None if complaint.subject == Subject::Size || complaint.has_size_argument => {
                (Action::Accesses, 0, None)
            }
            None if is_global => (Action::Accesses, 0, complaint.access_size),
            Some(Argument::Other) => return mismatch(),
            _ => (Action::Accesses, 0, None),
        };
        let is_map_argument = matches!(
            argument(register),
            Some(Argument::MapKey | Argument::MapValue)
        );
        let fixed_size = fixed_size.or(complaint.access_size.filter(|_| is_map_argument));
        let pointer = self.pass_on(register)?;
        let (size, size_register) = match (fixed_size, size_bits) {
            (Some(size), _) => (self.graph().constant(size), None),
            (None, 1..) => (
                self.size_argument(register + 1, size_bits)?,
                Some((register + 1, size_bits)),
            ),
            (None, 0) => {
                let is_paired = buffers.contains(&register)
                    || complaint.subject == Subject::Size
                    || complaint.has_size_argument;
                self.size_of_unknown_width(register, is_paired)?
            }
        };
        Ok(Operands {
            action,
            register,
            pointer,
            displacement: 0,
            size,
            size_register,
        })
    }

    fn size_argument(&mut self, register: Reg, bits: u8) -> Result<Node, Halt> {
        let size = self.pass_on(register)?;
        let size = self.bits_of(size)?;
        Ok(self.graph().truncate(size, bits))
    }

    /// The size that goes with a buffer, where the function may take 32 or 64 bits of it.
    fn size_of_unknown_width(
        &mut self,
        buffer: Reg,
        is_paired: bool,
    ) -> Result<(Node, Option<(Reg, u8)>), Halt> {
        let name = callee(&self.step().text);
        if buffer == 5 || !is_paired {
            return unsupported(format!(
                "the size that {name} uses with r{buffer} is not known"
            ));
        }
        let size = self.size_argument(buffer + 1, 64)?;
        if self.record.graph.known(size).greatest() > u32::MAX.into() {
            return unsupported(format!(
                "it is not known whether {name} takes a size of 32 or 64 bits"
            ));
        }
        Ok((size, Some((buffer + 1, 64))))
    }

    /// The key size or the value size of the map in r1.
    fn map_attribute(&self, name: &str) -> Option<u64> {
        let (_, rest) = kernel_view(&self.path.steps, 1)?.text.split_once(name)?;
        rest.split([',', ')']).next()?.parse().ok()
    }
}
