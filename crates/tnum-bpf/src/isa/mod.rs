//! The BPF instruction set of RFC 9669, as a little-endian machine runs it.

mod parse;
pub(crate) mod semantics;

pub(crate) use parse::parse;

/// The number of a register, at most [`FRAME_POINTER`].
pub(crate) type Register = u8;

pub(crate) const FRAME_POINTER: Register = 10;
pub(crate) const REGISTERS: usize = 11;
pub(crate) const STACK_SIZE: i64 = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Instruction {
    Alu {
        op: Alu,
        width: Width,
        dst: Register,
        src: Operand,
    },
    /// Takes two slots. The loader may have put an address in `value`.
    LoadWide {
        dst: Register,
        value: u64,
    },
    Load {
        dst: Register,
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
        src: Register,
    },
    /// The legacy packet load, which checks its bounds at run time.
    LoadPacket {
        size: u8,
    },
    Goto(i32),
    Branch {
        test: Test,
        offset: i32,
    },
    MayGoto(i32),
    /// A helper or a kernel function.
    Call,
    CallLocal(i32),
    Exit,
    /// Something newer than this crate, or a damaged line.
    Unreadable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    W32,
    W64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Register(Register),
    Immediate(i32),
}

/// `size` bytes at `base + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Address {
    pub(crate) base: Register,
    pub(crate) offset: i16,
    pub(crate) size: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alu {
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
pub(crate) enum Atomic {
    Update(Alu),
    FetchAndUpdate(Alu),
    CompareAndExchange,
}

/// The condition of a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Test {
    pub(crate) comparison: Comparison,
    pub(crate) width: Width,
    pub(crate) lhs: Register,
    pub(crate) rhs: Operand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Eq,
    Ne,
    Ult,
    Ule,
    Ugt,
    Uge,
    Slt,
    Sle,
    Sgt,
    Sge,
    /// Some bit is set in both.
    Set,
}

impl Atomic {
    /// The register that receives the old contents of memory.
    pub(crate) fn fetches_into(self, src: Register) -> Option<Register> {
        match self {
            Self::Update(_) => None,
            Self::FetchAndUpdate(_) => Some(src),
            Self::CompareAndExchange => Some(0),
        }
    }
}

impl Instruction {
    /// The index of the instruction that comes next, if control can fall through to it.
    pub(crate) fn successor(self, index: u32) -> Option<u32> {
        match self {
            Self::Goto(_) | Self::Exit | Self::Unreadable => None,
            Self::LoadWide { .. } => index.checked_add(2),
            _ => index.checked_add(1),
        }
    }

    /// The index that a jump or a local call goes to.
    pub(crate) fn target(self, index: u32) -> Option<u32> {
        match self {
            Self::Goto(offset)
            | Self::MayGoto(offset)
            | Self::CallLocal(offset)
            | Self::Branch { offset, .. } => index.checked_add(1)?.checked_add_signed(offset),
            _ => None,
        }
    }

    /// The register that receives the result.
    pub(crate) fn destination(self) -> Option<Register> {
        match self {
            Self::Alu { dst, .. } | Self::LoadWide { dst, .. } | Self::Load { dst, .. } => {
                Some(dst)
            }
            Self::Atomic { op, src, .. } => op.fetches_into(src),
            Self::Call | Self::CallLocal(_) | Self::LoadPacket { .. } => Some(0),
            _ => None,
        }
    }

    /// The registers that the instruction writes or compares.
    pub(crate) fn registers_of_interest(self) -> impl Iterator<Item = Register> {
        let registers = match self {
            Self::Branch { test, .. } => match test.rhs {
                Operand::Register(rhs) => [Some(test.lhs), Some(rhs)],
                Operand::Immediate(_) => [Some(test.lhs), None],
            },
            _ => [self.destination(), None],
        };
        registers.into_iter().flatten()
    }

    /// Whether the register may hold something else afterwards.
    pub(crate) fn may_change(self, register: Register) -> bool {
        match self {
            Self::CallLocal(_) | Self::Exit | Self::Unreadable => true,
            Self::Call | Self::LoadPacket { .. } => register <= 5,
            _ => self.destination() == Some(register),
        }
    }
}
