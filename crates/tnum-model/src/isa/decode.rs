//! The encoding of instructions, from RFC 9669.

use super::instruction::{
    Address, Alu, Atomic, FRAME_POINTER, Instruction, Operand, Reg, Test, Width,
};
use super::opcode::{has_register_source, operations, relation, size};

struct Fields {
    opcode: u8,
    dst: Reg,
    src: Reg,
    offset: i16,
    immediate: i32,
}

impl Fields {
    fn new(bytes: [u8; 8]) -> Self {
        let [opcode, registers, a, b, immediate @ ..] = bytes;
        Self {
            opcode,
            dst: registers & 15,
            src: registers >> 4,
            offset: i16::from_le_bytes([a, b]),
            immediate: i32::from_le_bytes(immediate),
        }
    }

    fn source(&self) -> Operand {
        if has_register_source(self.opcode) {
            Operand::Register(self.src)
        } else {
            Operand::Immediate(self.immediate)
        }
    }

    fn address(&self, base: Reg) -> Address {
        Address {
            base,
            offset: self.offset,
            size: size(self.opcode),
        }
    }
}

/// One instruction for each 8 bytes.
pub fn decode(bytes: &[u8]) -> Vec<Instruction> {
    let mut slots = bytes
        .as_chunks::<8>()
        .0
        .iter()
        .map(|&slot| Fields::new(slot));
    let mut code = Vec::with_capacity(slots.len());
    while let Some(fields) = slots.next() {
        if fields.opcode == 0x18 {
            let high = slots.next();
            code.push(checked(
                &fields,
                high.as_ref().and_then(|high| wide_load(&fields, high)),
            ));
            code.extend(high.map(|_| Instruction::Unreadable));
        } else {
            code.push(checked(&fields, single(&fields)));
        }
    }
    code
}

fn checked(fields: &Fields, instruction: Option<Instruction>) -> Instruction {
    let names_real_registers = fields.dst.max(fields.src) <= FRAME_POINTER;
    instruction
        .filter(|each| names_real_registers && each.destination() != Some(FRAME_POINTER))
        .unwrap_or(Instruction::Unreadable)
}

/// Only a loader sets the source register, to say that the value is a map's descriptor or the like.
fn wide_load(low: &Fields, high: &Fields) -> Option<Instruction> {
    let value = u64::from(high.immediate as u32) << 32 | u64::from(low.immediate as u32);
    (low.src == 0 && high.opcode == 0).then_some(Instruction::LoadWide {
        dst: low.dst,
        value,
    })
}

fn single(fields: &Fields) -> Option<Instruction> {
    let &Fields {
        dst,
        src,
        immediate,
        ..
    } = fields;
    let (class, mode, size) = (fields.opcode & 7, fields.opcode >> 5, size(fields.opcode));
    Some(match (class, mode) {
        (0, 1 | 2) if size < 8 => Instruction::LoadPacket {
            size,
            index: (mode == 2).then_some(src),
            offset: immediate,
        },
        (1, 3) => Instruction::Load {
            dst,
            at: fields.address(src),
            signed: false,
        },
        (1, 4) if size < 8 => Instruction::Load {
            dst,
            at: fields.address(src),
            signed: true,
        },
        (2, 3) => Instruction::Store {
            at: fields.address(dst),
            src: Operand::Immediate(immediate),
        },
        (3, 3) => Instruction::Store {
            at: fields.address(dst),
            src: Operand::Register(src),
        },
        (3, 6) => atomic(fields)?,
        (4, _) => arithmetic(fields, Width::W32)?,
        (7, _) => arithmetic(fields, Width::W64)?,
        (5, _) => jump(fields, Width::W64)?,
        (6, _) => jump(fields, Width::W32)?,
        _ => return None,
    })
}

fn atomic(fields: &Fields) -> Option<Instruction> {
    const LOAD_ACQUIRE: i32 = 0x100;
    const STORE_RELEASE: i32 = 0x110;
    let (at, src) = (fields.address(fields.dst), fields.src);
    let update = |op| {
        if fields.immediate & 1 == 0 {
            Atomic::Update(op)
        } else {
            Atomic::FetchAndUpdate(op)
        }
    };
    let op = match fields.immediate {
        LOAD_ACQUIRE => {
            return Some(Instruction::Load {
                dst: fields.dst,
                at: fields.address(src),
                signed: false,
            });
        }
        STORE_RELEASE => {
            return Some(Instruction::Store {
                at,
                src: Operand::Register(src),
            });
        }
        0x00 | 0x01 => update(Alu::Add),
        0x40 | 0x41 => update(Alu::Or),
        0x50 | 0x51 => update(Alu::And),
        0xa0 | 0xa1 => update(Alu::Xor),
        0xe1 => update(Alu::Move),
        0xf1 => Atomic::CompareAndExchange,
        _ => return None,
    };
    (at.size >= 4).then_some(Instruction::Atomic { op, at, src })
}

fn arithmetic(fields: &Fields, width: Width) -> Option<Instruction> {
    let (dst, from_register) = (fields.dst, has_register_source(fields.opcode));
    let op = match (fields.opcode >> 4, fields.offset) {
        (8, 0) if !from_register => Alu::Neg,
        (11, bits @ (8 | 16 | 32)) if from_register && bits < width.bits().into() => {
            Alu::MoveSigned(bits as u8)
        }
        (13, 0) if matches!(fields.immediate, 16 | 32 | 64) => {
            let op = match (width, from_register) {
                (Width::W32, false) => Alu::Truncate(fields.immediate as u8),
                (Width::W64, true) => return None,
                _ => Alu::Swap(fields.immediate as u8),
            };
            return Some(Instruction::Alu {
                op,
                width: Width::W64,
                dst,
                src: Operand::Immediate(0),
            });
        }
        (_, variant) => *operations(fields.opcode).get(usize::try_from(variant).ok()?)?,
    };
    Some(Instruction::Alu {
        op,
        width,
        dst,
        src: fields.source(),
    })
}

fn jump(fields: &Fields, width: Width) -> Option<Instruction> {
    let offset = i32::from(fields.offset);
    let relation = match (fields.opcode, fields.src) {
        (0x05, 0) => return Some(Instruction::Goto(offset)),
        (0x06, 0) => return Some(Instruction::Goto(fields.immediate)),
        (0x85, 0) => return Some(Instruction::CallHelper(fields.immediate as u32)),
        (0x85, 1) => return Some(Instruction::CallLocal(fields.immediate)),
        (0x95, 0) => return Some(Instruction::Exit),
        (0xe5, 0) => return Some(Instruction::MayGoto(offset)),
        (opcode, _) => relation(opcode)?,
    };
    let test = Test {
        relation,
        width,
        lhs: fields.dst,
        rhs: fields.source(),
    };
    Some(Instruction::Branch { test, offset })
}
