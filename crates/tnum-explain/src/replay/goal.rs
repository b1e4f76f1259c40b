//! The access that the kernel rejected.

use tnum::{Register, Relation};
use tnum_model::call;
use tnum_model::graph::Node;
use tnum_model::helpers::{self, Argument, Helper};
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Address, Alu, FRAME_POINTER, Instruction, Operand, Reg, Width};
use tnum_model::number::{Scalar, between, signed_between};

use super::machine::Machine;
use super::record::{Access, Action, Halt};
use super::value::{Type, Value};
use crate::log::{Complaint, Description, Kind, Quoted, Subject};

/// An access whose pointer may not be understood yet.
struct Operands {
    action: Action,
    register: Reg,
    pointer: Value,
    displacement: i64,
    size: Node,
    size_register: Option<(Reg, u8)>,
}

/// The size of an access, and the register that holds it, with how many of its bits count.
type Size = (Node, Option<(Reg, u8)>);

fn missing<T>(what: impl Into<String>) -> Result<T, Halt> {
    Err(Halt::Missing(what.into()))
}

impl Machine<'_> {
    pub(super) fn access(&mut self, complaint: Complaint) -> Result<Access, Halt> {
        // The kernel prints a state after an instruction only if it accepts it.
        if !self.step.after.is_empty() {
            return Err(Halt::Mismatch);
        }
        let operands = self.operands(complaint)?;
        let register = operands.register;
        let region = match (operands.pointer.of, complaint.kind) {
            (Type::Pointer(region), _) => region,
            (Type::Number, _) => return Err(Halt::Mismatch),
            (Type::Unknown(source, added), kind) => {
                if let Some(kind) = kind {
                    self.take_hint(source, added, Description::of_kind(kind));
                }
                return missing(format!("the log does not show what r{register} points to"));
            }
        };
        match (self.region(region).kind, complaint.kind) {
            (Kind::PacketMeta, Some(Kind::Packet)) | (_, None) => {}
            (ours, Some(theirs)) if ours == theirs => {}
            _ => return Err(Halt::Mismatch),
        }
        self.settle_size(region, complaint.object_size)?;
        let holds_end = |&register: &Reg| {
            self.get(register)
                .is_ok_and(|v| self.kind_of(v) == Some(Kind::PacketEnd))
        };
        let access = Access {
            action: operands.action,
            register,
            region,
            offset: operands.pointer.node,
            displacement: operands.displacement,
            size: operands.size,
            size_register: operands.size_register,
            packet_end: (0..=FRAME_POINTER).find(holds_end),
        };
        self.learn_from(complaint, access)?;
        Ok(access)
    }

    fn operands(&mut self, complaint: Complaint) -> Result<Operands, Halt> {
        match (self.step.instruction, complaint.subject) {
            (Instruction::Load { at, .. }, Subject::Pointer) => {
                self.direct(Action::Reads, at, complaint)
            }
            (Instruction::Store { at, .. } | Instruction::Atomic { at, .. }, Subject::Pointer) => {
                self.direct(Action::Writes, at, complaint)
            }
            (call, Subject::Pointer | Subject::Size) if call.is_call() => self.argument(complaint),
            (
                Instruction::Alu {
                    op: op @ (Alu::Add | Alu::Sub),
                    width: Width::W64,
                    dst,
                    src,
                },
                Subject::Arithmetic,
            ) => self.arithmetic(op, dst, src),
            (Instruction::Unreadable, _) => missing("the last instruction cannot be read"),
            _ => Err(Halt::Mismatch),
        }
    }

    fn direct(
        &mut self,
        action: Action,
        at: Address,
        complaint: Complaint,
    ) -> Result<Operands, Halt> {
        let is_other_base = complaint.register.is_some_and(|named| named != at.base);
        let size = u64::from(at.size);
        if is_other_base || complaint.access_size.is_some_and(|quoted| quoted != size) {
            return Err(Halt::Mismatch);
        }
        self.pass_on(at.base)?;
        Ok(Operands {
            action,
            register: at.base,
            pointer: self.locate(at)?,
            displacement: at.offset.into(),
            size: self.builder().constant(size),
            size_register: None,
        })
    }

    fn arithmetic(&mut self, op: Alu, dst: Reg, src: Operand) -> Result<Operands, Halt> {
        if op == Alu::Sub && self.get(dst)?.of == Type::Number {
            return Err(Halt::PointerSubtracted);
        }
        Ok(Operands {
            action: Action::Points,
            register: dst,
            pointer: self.alu(op, Width::W64, dst, src)?,
            displacement: 0,
            size: self.builder().constant(1),
            size_register: None,
        })
    }

    fn argument(&mut self, complaint: Complaint) -> Result<Operands, Halt> {
        let register = self.rejected_argument(complaint)?;
        let is_paired = complaint.subject == Subject::Size || complaint.has_size_argument;
        let helper = self.step.helper;
        let contract = helper.map(|helper| (helper, helper.argument(register)));
        let (action, (size, size_register)) = match contract {
            Some((helper, Some(Argument::Memory(memory)))) => {
                let size = match call::size_after(helper, register) {
                    Some(size) => self.size_argument(register + 1, size.width)?,
                    None => {
                        let size = self.fixed_size(helper, memory.extent);
                        self.constant_size(register, size.or(complaint.access_size))?
                    }
                };
                match memory.is_written {
                    true => (Action::Writes, size),
                    false => (Action::Reads, size),
                }
            }
            Some((_, Some(Argument::Opaque(opaque, _)))) => (
                Action::Accesses,
                self.constant_size(register, Some(opaque.size().into()))?,
            ),
            Some(_) => return Err(Halt::Mismatch),
            None if is_paired && register < 5 => (
                Action::Accesses,
                self.size_argument(register + 1, helpers::Width::Varies)?,
            ),
            None => {
                let size = complaint
                    .access_size
                    .filter(|&size| !self.may_be_size(register + 1, size));
                (Action::Accesses, self.constant_size(register, size)?)
            }
        };
        Ok(Operands {
            action,
            register,
            pointer: self.pass_on(register)?,
            displacement: 0,
            size,
            size_register,
        })
    }

    /// The register with the pointer that the complaint is about.
    fn rejected_argument(&self, complaint: Complaint) -> Result<Reg, Halt> {
        let arguments = self.step.helper.into_iter().flat_map(Helper::registers);
        let buffers: Vec<_> = arguments
            .filter(|(_, argument)| matches!(argument, Argument::Memory(_)))
            .collect();
        match (complaint.register, complaint.subject, &buffers[..]) {
            (Some(size @ 2..=5), Subject::Size, _) => Ok(size - 1),
            (Some(pointer @ 1..=5), Subject::Pointer, _) => Ok(pointer),
            (None, _, &[(only, _)]) => Ok(only),
            (None, ..) => missing("the message does not say which argument is rejected"),
            (Some(_), ..) => Err(Halt::Mismatch),
        }
    }

    /// Whether the register may hold a size that varies up to `size`. The line that would say so
    /// may have been cut off.
    fn may_be_size(&self, register: Reg, size: u64) -> bool {
        let value = self.get(register).ok().filter(|_| register <= 5);
        let shown = self.last_shown(register).and_then(|shown| shown.scalar());
        let varies_up_to_it =
            |known: Scalar| known.as_constant().is_none() && known.greatest() == size;
        value.is_some_and(|value| {
            value.of == Type::Number
                && varies_up_to_it(shown.unwrap_or(self.record.known(value.node)))
        })
    }

    fn constant_size(&mut self, buffer: Reg, size: Option<u64>) -> Result<Size, Halt> {
        match size {
            Some(size) => Ok((self.builder().constant(size), None)),
            None => missing(format!(
                "the log does not show how many bytes the function takes from r{buffer}"
            )),
        }
    }

    fn size_argument(&mut self, register: Reg, width: helpers::Width) -> Result<Size, Halt> {
        let size = self.pass_on(register)?;
        self.hint_number(size);
        let size = self.bits_of(size)?;
        if width == helpers::Width::Varies && self.record.builder.greatest(size) > u32::MAX.into() {
            return missing("it is not known whether the function takes a size of 32 or 64 bits");
        }
        let bits = call::size_bits(width);
        Ok((self.builder().truncate(size, bits), Some((register, bits))))
    }

    /// Takes in the numbers of the message, which tell what a log without its head does not.
    fn learn_from(&mut self, complaint: Complaint, access: Access) -> Result<(), Halt> {
        if access.action == Action::Points {
            return Ok(());
        }
        // Before Linux 6.8, a size that may be 0 is tried as 0 first.
        if let Some(size @ 1..) = complaint.access_size {
            self.learn(access.size, between(0, size), false)?;
        }
        let bounds = match (complaint.offset, self.region(access.region).kind) {
            // The message leaves out a constant part that a stack pointer got from a register.
            (_, Kind::Stack | Kind::Other) => return Ok(()),
            (Some((offset, Quoted::Exact)), _) => Register::constant(offset as u64),
            (Some((offset @ 0.., Quoted::Greatest)), _) => signed_between(i64::MIN, offset),
            (Some((offset @ 0.., Quoted::Least)), _) => signed_between(offset, i64::MAX),
            _ => return Ok(()),
        };
        self.learn(access.offset, bounds, false)?;
        let (Some(checked), Some(length)) = (complaint.checked, self.region(access.region).size)
        else {
            return Ok(());
        };
        let is_there = self.builder().compare_to(length, Relation::Uge, checked);
        self.learn(is_there, Register::constant(1), false)
    }
}
