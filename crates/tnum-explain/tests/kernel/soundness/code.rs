//! BPF instructions in their binary form. Nothing here is shared with the crate under test.

#[derive(Clone, Copy, Debug, Default)]
pub struct Instruction {
    pub opcode: u8,
    pub destination: u8,
    pub source: u8,
    pub offset: i16,
    pub constant: i32,
}

// Classes, in the low three bits of an opcode.
pub const WIDE: u8 = 0;
pub const LOAD: u8 = 1;
pub const STORE_CONSTANT: u8 = 2;
pub const STORE: u8 = 3;
pub const ALU32: u8 = 4;
pub const JUMP: u8 = 5;
pub const JUMP32: u8 = 6;
pub const ALU: u8 = 7;
/// The bit that makes the second operand a register.
pub const FROM_REGISTER: u8 = 8;

// Arithmetic, in the high four bits.
pub const ADD: u8 = 0x00;
pub const SUB: u8 = 0x10;
pub const MUL: u8 = 0x20;
pub const DIV: u8 = 0x30;
pub const OR: u8 = 0x40;
pub const AND: u8 = 0x50;
pub const LSH: u8 = 0x60;
pub const RSH: u8 = 0x70;
pub const NEG: u8 = 0x80;
pub const MOD: u8 = 0x90;
pub const XOR: u8 = 0xa0;
pub const MOV: u8 = 0xb0;
pub const ARSH: u8 = 0xc0;
pub const SWAP: u8 = 0xd0;

// Jumps, in the high four bits.
pub const GOTO: u8 = 0x00;
pub const EQ: u8 = 0x10;
pub const GT: u8 = 0x20;
pub const GE: u8 = 0x30;
pub const SET: u8 = 0x40;
pub const NE: u8 = 0x50;
pub const SGT: u8 = 0x60;
pub const SGE: u8 = 0x70;
pub const CALL: u8 = 0x80;
pub const EXIT: u8 = 0x90;
pub const LT: u8 = 0xa0;
pub const LE: u8 = 0xb0;
pub const SLT: u8 = 0xc0;
pub const SLE: u8 = 0xd0;

// What the source field of a wide load or a call says of its constant.
pub const MAP: u8 = 1;
pub const MAP_VALUE: u8 = 2;
pub const FUNCTION: u8 = 4;
pub const LOCAL_CALL: u8 = 1;

// Helpers.
pub const LOOKUP: i32 = 1;
pub const CLOCK: i32 = 5;
pub const RANDOM: i32 = 7;
pub const ADJUST_HEAD: i32 = 44;
pub const PROBE_READ: i32 = 113;
pub const PROBE_READ_STRING: i32 = 115;
pub const LOOP: i32 = 181;

/// The size of the values of the recorder's maps.
pub const VALUE_SIZE: i64 = 64;
/// Programs keep only these bits of what they get from outside, so that all inputs can be run.
pub const INPUT_MASK: i32 = 0x43;
/// No program tells longer packets apart.
pub const LONGEST_PACKET: u64 = 39;

/// Access sizes, in the order of their codes.
const SIZES: [usize; 4] = [4, 2, 1, 8];

#[derive(Clone, Copy)]
pub enum Operand {
    Register(u8),
    Constant(i32),
}

impl Instruction {
    pub fn new(opcode: u8, destination: u8, operand: Operand) -> Self {
        let (flag, source, constant) = match operand {
            Operand::Register(source) => (FROM_REGISTER, source, 0),
            Operand::Constant(constant) => (0, 0, constant),
        };
        Self {
            opcode: opcode | flag,
            destination,
            source,
            offset: 0,
            constant,
        }
    }

    pub fn memory(class: u8, size: usize, destination: u8, source: u8, offset: i16) -> Self {
        let code = SIZES.iter().position(|&other| other == size).unwrap() as u8;
        Self {
            opcode: 0x60 | code << 3 | class,
            destination,
            source,
            offset,
            constant: 0,
        }
    }

    pub fn class(self) -> u8 {
        self.opcode & 7
    }

    pub fn operation(self) -> u8 {
        self.opcode & 0xf0
    }

    pub fn size(self) -> usize {
        SIZES[usize::from(self.opcode >> 3 & 3)]
    }

    pub fn bytes(self) -> impl Iterator<Item = u8> {
        ([self.opcode, self.source << 4 | self.destination].into_iter())
            .chain(self.offset.to_le_bytes())
            .chain(self.constant.to_le_bytes())
    }
}

/// An XDP program with one risky access.
pub struct Program {
    pub code: Vec<Instruction>,
    /// Whether each instruction belongs to a callback.
    #[allow(dead_code, reason = "the analyzer's test has no paths to follow")]
    pub is_callback: Vec<bool>,
}
