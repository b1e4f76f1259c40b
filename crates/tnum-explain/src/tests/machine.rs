//! An interpreter with real registers and bytes. It shares only the instruction semantics with
//! the replay.

use tnum_model::isa::semantics::{self, Domain, Numbers};
use tnum_model::isa::{Address, Instruction, Operand, REGISTERS};

const MEMORY: usize = 8192;
pub(super) const STACK_TOP: u64 = 4096;

pub(super) struct Machine {
    pub(super) registers: [u64; REGISTERS],
    pub(super) memory: [u8; MEMORY],
}

impl Machine {
    pub(super) fn new() -> Self {
        let mut registers = [0; REGISTERS];
        registers[10] = STACK_TOP;
        let memory = [0; MEMORY];
        Self { registers, memory }
    }

    /// Runs an instruction, and says whether it jumps. Calls and exits are left to the caller.
    pub(super) fn execute(&mut self, instruction: Instruction) -> bool {
        match instruction {
            Instruction::Alu {
                op,
                width,
                dst,
                src,
            } => {
                let (old, src) = (self.get(dst), self.operand(src));
                self.set(dst, semantics::alu(&mut Numbers, op, width, old, src));
            }
            Instruction::LoadWide { dst, value } => self.set(dst, value),
            Instruction::Load { dst, at, signed } => {
                let value = self.load(at);
                let bits = if signed { 8 * at.size } else { 64 };
                self.set(dst, Numbers.sign_extend(value, bits));
            }
            Instruction::Store { at, src } => self.store(at, self.operand(src)),
            Instruction::Atomic { op, at, src } => {
                let old = self.load(at);
                let operands = [old, self.get(src), self.get(0)];
                self.store(at, semantics::atomic(&mut Numbers, op, at.size, operands));
                if let Some(register) = op.fetches_into(src) {
                    self.set(register, old);
                }
            }
            Instruction::Goto(_) => return true,
            Instruction::Branch { test, .. } => {
                let (lhs, rhs) = (self.get(test.lhs), self.operand(test.rhs));
                return test.outcome(&mut Numbers, lhs, rhs) == 1;
            }
            other => panic!("cannot run {other:?}"),
        }
        false
    }

    fn get(&self, register: u8) -> u64 {
        self.registers[usize::from(register)]
    }

    fn set(&mut self, register: u8, value: u64) {
        self.registers[usize::from(register)] = value;
    }

    fn operand(&self, operand: Operand) -> u64 {
        match operand {
            Operand::Register(register) => self.get(register),
            Operand::Immediate(value) => i64::from(value) as u64,
        }
    }

    fn bytes(&mut self, at: Address) -> &mut [u8] {
        let start = self.get(at.base).wrapping_add_signed(at.offset.into());
        &mut self.memory[start as usize..][..at.size.into()]
    }

    fn load(&mut self, at: Address) -> u64 {
        let bytes = self.bytes(at).iter().rev();
        bytes.fold(0, |value, &byte| value << 8 | u64::from(byte))
    }

    fn store(&mut self, at: Address, value: u64) {
        self.bytes(at)
            .copy_from_slice(&value.to_le_bytes()[..at.size.into()]);
    }
}

/// The mnemonic, the kernel's operator and the operation code of each two-operand instruction.
pub(super) const ALU: [(&str, &str, u8); 14] = [
    ("add", "+=", 0x00),
    ("sub", "-=", 0x10),
    ("mul", "*=", 0x20),
    ("div", "/=", 0x30),
    ("sdiv", "s/=", 0x30),
    ("or", "|=", 0x40),
    ("and", "&=", 0x50),
    ("lsh", "<<=", 0x60),
    ("rsh", ">>=", 0x70),
    ("mod", "%=", 0x90),
    ("smod", "s%=", 0x90),
    ("xor", "^=", 0xa0),
    ("mov", "=", 0xb0),
    ("arsh", "s>>=", 0xc0),
];

pub(super) const JUMPS: [(&str, &str, u8); 11] = [
    ("jeq", "==", 0x10),
    ("jgt", ">", 0x20),
    ("jge", ">=", 0x30),
    ("jset", "&", 0x40),
    ("jne", "!=", 0x50),
    ("jsgt", "s>", 0x60),
    ("jsge", "s>=", 0x70),
    ("jlt", "<", 0xa0),
    ("jle", "<=", 0xb0),
    ("jslt", "s<", 0xc0),
    ("jsle", "s<=", 0xd0),
];

/// The mnemonic's suffix, the bits and the code of each size of access.
pub(super) const SIZES: [(&str, u8, u8); 4] = [
    ("b", 8, 0x10),
    ("h", 16, 0x08),
    ("w", 32, 0x00),
    ("dw", 64, 0x18),
];
