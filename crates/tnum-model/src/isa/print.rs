//! Prints an instruction in the kernel's syntax.

use std::fmt::{self, Display, Formatter};

use tnum::Relation;

use super::instruction::{Address, Alu, Atomic, Instruction, Operand, Test, Width};

impl Width {
    /// The letter that names a register of this width.
    pub fn letter(self) -> char {
        match self {
            Self::W32 => 'w',
            Self::W64 => 'r',
        }
    }
}

impl Alu {
    /// The assignment operator, such as `+=`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+=",
            Self::Sub => "-=",
            Self::Mul => "*=",
            Self::Udiv => "/=",
            Self::Sdiv => "s/=",
            Self::Urem => "%=",
            Self::Srem => "s%=",
            Self::And => "&=",
            Self::Or => "|=",
            Self::Xor => "^=",
            Self::Shl => "<<=",
            Self::Lshr => ">>=",
            Self::Ashr => "s>>=",
            Self::Neg | Self::Move | Self::MoveSigned(_) | Self::Truncate(_) | Self::Swap(_) => "=",
        }
    }
}

impl Test {
    /// The comparison operator, such as `s<`. No instruction has `!&`, the opposite of `&`.
    pub fn symbol(relation: Relation) -> &'static str {
        match relation {
            Relation::Eq => "==",
            Relation::Ne => "!=",
            Relation::Ult => "<",
            Relation::Ule => "<=",
            Relation::Ugt => ">",
            Relation::Uge => ">=",
            Relation::Slt => "s<",
            Relation::Sle => "s<=",
            Relation::Sgt => "s>",
            Relation::Sge => "s>=",
            Relation::AnyBit => "&",
            _ => "!&",
        }
    }
}

impl Display for Test {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (r, symbol) = (self.width.letter(), Self::symbol(self.relation));
        write!(f, "{r}{} {symbol} ", self.lhs)?;
        match self.rhs {
            Operand::Register(rhs) => write!(f, "{r}{rhs}"),
            Operand::Immediate(value) => write!(f, "{value:#x}"),
        }
    }
}

fn operand(operand: Operand, width: Width) -> String {
    match operand {
        Operand::Register(register) => format!("{}{register}", width.letter()),
        Operand::Immediate(value) => value.to_string(),
    }
}

fn pointer(at: Address, signed: bool) -> String {
    let sign = if signed { 's' } else { 'u' };
    format!("({sign}{} *)(r{} {:+})", 8 * at.size, at.base, at.offset)
}

impl Display for Instruction {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match *self {
            Self::Alu {
                op,
                width,
                dst,
                src,
            } => {
                let (dst, src) = (operand(Operand::Register(dst), width), operand(src, width));
                match op {
                    Alu::Neg => write!(f, "{dst} = -{dst}"),
                    Alu::MoveSigned(bits) => write!(f, "{dst} = (s{bits}){src}"),
                    Alu::Truncate(bits) => write!(f, "{dst} = le{bits} {dst}"),
                    Alu::Swap(bits) => write!(f, "{dst} = be{bits} {dst}"),
                    _ => write!(f, "{dst} {} {src}", op.symbol()),
                }
            }
            Self::LoadWide { dst, value } => write!(f, "r{dst} = {value:#x}"),
            Self::Load { dst, at, signed } => write!(f, "r{dst} = *{}", pointer(at, signed)),
            Self::Store { at, src } => {
                write!(f, "*{} = {}", pointer(at, false), operand(src, Width::W64))
            }
            Self::Atomic { op, at, src } => {
                let (bits, at) = (if at.size == 8 { "64" } else { "" }, pointer(at, false));
                match op {
                    Atomic::Update(op) => write!(f, "lock *{at} {} r{src}", op.symbol()),
                    Atomic::FetchAndUpdate(op) => {
                        let name = match op {
                            Alu::Add => "fetch_add",
                            Alu::And => "fetch_and",
                            Alu::Or => "fetch_or",
                            Alu::Xor => "fetch_xor",
                            _ => "xchg",
                        };
                        write!(f, "r{src} = atomic{bits}_{name}({at}, r{src})")
                    }
                    Atomic::CompareAndExchange => {
                        write!(f, "r0 = atomic{bits}_cmpxchg({at}, r0, r{src})")
                    }
                }
            }
            Self::LoadPacket {
                size,
                index,
                offset,
            } => {
                let index = index.map_or(String::new(), |index| format!("r{index} + "));
                write!(f, "r0 = *(u{} *)skb[{index}{offset}]", 8 * size)
            }
            Self::Goto(offset) => write!(f, "goto pc{offset:+}"),
            Self::Branch { test, offset } => write!(f, "if {test} goto pc{offset:+}"),
            Self::MayGoto(offset) => write!(f, "may_goto pc{offset:+}"),
            Self::CallHelper(number) => write!(f, "call #{number}"),
            Self::CallKernel => f.write_str("call kernel-function"),
            Self::CallLocal(offset) => write!(f, "call pc{offset:+}"),
            Self::Exit => f.write_str("exit"),
            Self::Unreadable => f.write_str("(unknown instruction)"),
        }
    }
}
