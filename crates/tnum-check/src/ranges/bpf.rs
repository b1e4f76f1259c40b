//! The encodings of BPF's arithmetic and conditional jumps, and the operator that each is.

use tnum::internal::Op;

/// The classes of 32-bit and 64-bit arithmetic.
pub(super) const fn alu_class(bits: u32) -> u64 {
    if bits == 32 { 0x04 } else { 0x07 }
}

/// The bit of an opcode that makes its source a register, and a byte swap big-endian.
pub(super) const FROM_REGISTER: u64 = 0x08;
pub(super) const NEGATE: u64 = 0x80;
pub(super) const BYTE_SWAP: u64 = 0xd0;

pub(super) struct Arithmetic {
    /// As in the names of the kernel's functions.
    pub(super) name: &'static str,
    pub(super) op: Op,
    pub(super) code: u64,
    /// The instruction's offset, which tells the signed divisions from the unsigned.
    pub(super) offset: u64,
}

const fn arithmetic(name: &'static str, op: Op, code: u64, offset: u64) -> Arithmetic {
    Arithmetic {
        name,
        op,
        code,
        offset,
    }
}

pub(super) const ARITHMETIC: [Arithmetic; 14] = [
    arithmetic("add", Op::Add, 0x00, 0),
    arithmetic("sub", Op::Sub, 0x10, 0),
    arithmetic("mul", Op::Mul, 0x20, 0),
    arithmetic("udiv", Op::Udiv, 0x30, 0),
    arithmetic("sdiv", Op::Sdiv, 0x30, 1),
    arithmetic("or", Op::Or, 0x40, 0),
    arithmetic("and", Op::And, 0x50, 0),
    arithmetic("lsh", Op::Shl, 0x60, 0),
    arithmetic("rsh", Op::Lshr, 0x70, 0),
    arithmetic("neg", Op::Neg, NEGATE, 0),
    arithmetic("umod", Op::Urem, 0x90, 0),
    arithmetic("smod", Op::Srem, 0x90, 1),
    arithmetic("xor", Op::Xor, 0xa0, 0),
    arithmetic("arsh", Op::Ashr, 0xc0, 0),
];

pub(super) struct Jump {
    pub(super) name: &'static str,
    pub(super) code: u64,
    /// The row of the operator table that gives 1 where the jump is taken.
    pub(super) relation: Op,
}

const fn jump(name: &'static str, code: u64, relation: Op) -> Jump {
    Jump {
        name,
        code,
        relation,
    }
}

pub(super) const JUMPS: [Jump; 11] = [
    jump("BPF_JEQ", 0x10, Op::Eq),
    jump("BPF_JNE", 0x50, Op::Ne),
    jump("BPF_JGT", 0x20, Op::Ugt),
    jump("BPF_JGE", 0x30, Op::Uge),
    jump("BPF_JSET", 0x40, Op::AnyBit),
    jump("BPF_JSGT", 0x60, Op::Sgt),
    jump("BPF_JSGE", 0x70, Op::Sge),
    jump("BPF_JLT", 0xa0, Op::Ult),
    jump("BPF_JLE", 0xb0, Op::Ule),
    jump("BPF_JSLT", 0xc0, Op::Slt),
    jump("BPF_JSLE", 0xd0, Op::Sle),
];

/// The verifier's own opcode for the opposite of `BPF_JSET`.
pub(super) const NOT_JSET: Jump = jump("BPF_JSET | BPF_X", 0x40 | FROM_REGISTER, Op::NoBit);
