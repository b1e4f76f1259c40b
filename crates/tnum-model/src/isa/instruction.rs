//! The instructions and their operands.

#![allow(missing_docs, reason = "RFC 9669 describes the fields and variants")]

use tnum::Relation;

/// The number of a register, at most [`FRAME_POINTER`].
pub type Reg = u8;

/// The read-only register that points just past the stack frame.
pub const FRAME_POINTER: Reg = 10;
/// How many registers there are.
pub const REGISTERS: usize = 11;
/// The bytes in a stack frame.
pub const STACK_SIZE: i64 = 512;

/// One instruction. A jump's offset counts from the instruction after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    /// A byte swap or truncation has the width [`Width::W64`], whatever its class.
    Alu {
        op: Alu,
        width: Width,
        dst: Reg,
        src: Operand,
    },
    /// Takes two slots. The loader may have put an address in `value`.
    LoadWide {
        dst: Reg,
        value: u64,
    },
    Load {
        dst: Reg,
        at: Address,
        signed: bool,
    },
    Store {
        at: Address,
        src: Operand,
    },
    Atomic {
        op: Atomic,
        at: Address,
        src: Reg,
    },
    /// The legacy packet load of `size` bytes at `index + offset`, which checks its bounds at
    /// run time.
    LoadPacket {
        size: u8,
        index: Option<Reg>,
        offset: i32,
    },
    Goto(i32),
    Branch {
        test: Test,
        offset: i32,
    },
    MayGoto(i32),
    /// Calls the helper with this number.
    CallHelper(u32),
    /// Calls a kernel function (kfunc).
    CallKernel,
    CallLocal(i32),
    Exit,
    /// Something newer than this crate, or damaged.
    Unreadable,
}

/// How much of its registers an instruction uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    W32,
    W64,
}

/// An immediate is sign-extended to 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Register(Reg),
    Immediate(i32),
}

/// `size` bytes at `base + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    pub base: Reg,
    pub offset: i16,
    pub size: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alu {
    Add,
    Sub,
    Mul,
    Udiv,
    Sdiv,
    Urem,
    Srem,
    And,
    Or,
    Xor,
    Shl,
    Lshr,
    Ashr,
    Neg,
    Move,
    /// Moves this many low bits and extends their sign.
    MoveSigned(u8),
    /// Keeps this many low bits: the conversion to little-endian.
    Truncate(u8),
    /// Keeps this many low bits and reverses their bytes.
    Swap(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atomic {
    Update(Alu),
    FetchAndUpdate(Alu),
    CompareAndExchange,
}

/// The condition of a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Test {
    pub relation: Relation,
    pub width: Width,
    pub lhs: Reg,
    pub rhs: Operand,
}

impl Width {
    /// 32 or 64.
    pub fn bits(self) -> u8 {
        match self {
            Self::W32 => 32,
            Self::W64 => 64,
        }
    }
}

impl Operand {
    /// The register, unless it is an immediate.
    #[doc(hidden)]
    pub fn register(self) -> Option<Reg> {
        match self {
            Self::Register(register) => Some(register),
            Self::Immediate(_) => None,
        }
    }
}

impl Atomic {
    /// The register that receives the old contents of memory.
    pub fn fetches_into(self, src: Reg) -> Option<Reg> {
        match self {
            Self::Update(_) => None,
            Self::FetchAndUpdate(_) => Some(src),
            Self::CompareAndExchange => Some(0),
        }
    }
}

impl Instruction {
    /// Whether it calls a helper, a kernel function or a function of the program.
    pub fn is_call(self) -> bool {
        matches!(
            self,
            Self::CallHelper(_) | Self::CallKernel | Self::CallLocal(_)
        )
    }

    /// The index of the instruction that comes next, if control can fall through to it.
    pub fn successor(self, index: u32) -> Option<u32> {
        match self {
            Self::Goto(_) | Self::Exit | Self::Unreadable => None,
            Self::LoadWide { .. } => index.checked_add(2),
            _ => index.checked_add(1),
        }
    }

    /// The index that a jump or a local call goes to.
    pub fn target(self, index: u32) -> Option<u32> {
        match self {
            Self::Goto(offset)
            | Self::MayGoto(offset)
            | Self::CallLocal(offset)
            | Self::Branch { offset, .. } => index.checked_add(1)?.checked_add_signed(offset),
            _ => None,
        }
    }

    /// What an arithmetic instruction does to its destination.
    #[doc(hidden)]
    pub fn operation(self) -> Option<(Alu, Width, Operand)> {
        match self {
            Self::Alu { op, width, src, .. } => Some((op, width, src)),
            _ => None,
        }
    }

    /// The bytes that a load, a store or an atomic uses.
    #[doc(hidden)]
    pub fn address(self) -> Option<Address> {
        match self {
            Self::Load { at, .. } | Self::Store { at, .. } | Self::Atomic { at, .. } => Some(at),
            _ => None,
        }
    }

    /// The register that receives the result.
    pub fn destination(self) -> Option<Reg> {
        match self {
            Self::Alu { dst, .. } | Self::LoadWide { dst, .. } | Self::Load { dst, .. } => {
                Some(dst)
            }
            Self::Atomic { op, src, .. } => op.fetches_into(src),
            Self::CallHelper(_)
            | Self::CallKernel
            | Self::CallLocal(_)
            | Self::LoadPacket { .. } => Some(0),
            _ => None,
        }
    }

    /// The registers that the instruction writes or compares.
    pub fn registers_of_interest(self) -> impl Iterator<Item = Reg> {
        let registers = match self {
            Self::Branch { test, .. } => [Some(test.lhs), test.rhs.register()],
            _ => [self.destination(), None],
        };
        registers.into_iter().flatten()
    }

    /// Whether the register may hold something else afterwards.
    pub fn may_change(self, register: Reg) -> bool {
        match self {
            Self::CallLocal(_) | Self::Exit | Self::Unreadable => true,
            Self::CallHelper(_) | Self::CallKernel | Self::LoadPacket { .. } => register <= 5,
            _ => self.destination() == Some(register),
        }
    }
}
