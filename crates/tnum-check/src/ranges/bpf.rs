//! The encodings of BPF's arithmetic and conditional jumps, and the operator that each is.

use tnum::internal::Op;

/// The classes of 32-bit and 64-bit arithmetic.
pub(super) const fn alu_class(bits: u32) -> u64 {
    if bits == 32 { 0x04 } else { 0x07 }
}

/// The bit of an opcode that makes its source a register, and a byte swap big-endian.
pub(super) const FROM_REGISTER: u64 = 0x08;
pub(super) const BYTE_SWAP: u64 = 0xd0;

/// One arithmetic operation, or one kind of jump.
pub(super) struct Operation {
    /// As the kernel names it.
    pub(super) name: &'static str,
    pub(super) code: u64,
    /// For a jump, the row of the operator table that gives 1 where it is taken.
    pub(super) op: Op,
}

const fn row(name: &'static str, code: u64, op: Op) -> Operation {
    Operation { name, code, op }
}

pub(super) const ARITHMETIC: [Operation; 14] = [
    row("add", 0x00, Op::Add),
    row("sub", 0x10, Op::Sub),
    row("mul", 0x20, Op::Mul),
    row("udiv", 0x30, Op::Udiv),
    row("sdiv", 0x30, Op::Sdiv),
    row("or", 0x40, Op::Or),
    row("and", 0x50, Op::And),
    row("lsh", 0x60, Op::Shl),
    row("rsh", 0x70, Op::Lshr),
    row("neg", 0x80, Op::Neg),
    row("umod", 0x90, Op::Urem),
    row("smod", 0x90, Op::Srem),
    row("xor", 0xa0, Op::Xor),
    row("arsh", 0xc0, Op::Ashr),
];

/// The instruction's offset, which tells the signed divisions from the unsigned.
pub(super) fn offset(op: Op) -> u64 {
    matches!(op, Op::Sdiv | Op::Srem).into()
}

pub(super) const JUMPS: [Operation; 11] = [
    row("BPF_JEQ", 0x10, Op::Eq),
    row("BPF_JNE", 0x50, Op::Ne),
    row("BPF_JGT", 0x20, Op::Ugt),
    row("BPF_JGE", 0x30, Op::Uge),
    row("BPF_JSET", 0x40, Op::AnyBit),
    row("BPF_JSGT", 0x60, Op::Sgt),
    row("BPF_JSGE", 0x70, Op::Sge),
    row("BPF_JLT", 0xa0, Op::Ult),
    row("BPF_JLE", 0xb0, Op::Ule),
    row("BPF_JSLT", 0xc0, Op::Slt),
    row("BPF_JSLE", 0xd0, Op::Sle),
];

/// The verifier's own opcode for the opposite of `BPF_JSET`.
pub(super) const NOT_JSET: Operation = row("BPF_JSET | BPF_X", 0x40 | FROM_REGISTER, Op::NoBit);
