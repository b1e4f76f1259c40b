//! What the parts of an opcode stand for, in an object file and in a log alike.

use tnum::Relation;

use super::instruction::Alu;

pub(super) fn has_register_source(opcode: u8) -> bool {
    opcode & 8 != 0
}

/// The bytes that a load or a store takes.
pub(super) fn size(opcode: u8) -> u8 {
    [4, 2, 1, 8][usize::from(opcode >> 3 & 3)]
}

/// The operations with two operands that share an opcode, by the offset field that selects each.
pub(super) fn operations(opcode: u8) -> &'static [Alu] {
    match opcode >> 4 {
        0x0 => &[Alu::Add],
        0x1 => &[Alu::Sub],
        0x2 => &[Alu::Mul],
        0x3 => &[Alu::Udiv, Alu::Sdiv],
        0x4 => &[Alu::Or],
        0x5 => &[Alu::And],
        0x6 => &[Alu::Shl],
        0x7 => &[Alu::Lshr],
        0x9 => &[Alu::Urem, Alu::Srem],
        0xa => &[Alu::Xor],
        0xb => &[Alu::Move],
        0xc => &[Alu::Ashr],
        _ => &[],
    }
}

/// What a conditional branch tests.
pub(super) fn relation(opcode: u8) -> Option<Relation> {
    Some(match opcode >> 4 {
        0x1 => Relation::Eq,
        0x2 => Relation::Ugt,
        0x3 => Relation::Uge,
        0x4 => Relation::AnyBit,
        0x5 => Relation::Ne,
        0x6 => Relation::Sgt,
        0x7 => Relation::Sge,
        0xa => Relation::Ult,
        0xb => Relation::Ule,
        0xc => Relation::Slt,
        0xd => Relation::Sle,
        _ => return None,
    })
}
