//! The few 64-bit operators that all instructions are made of.

use tnum::internal::{BitVector, concrete};
use tnum::{Register, Relation};

/// An operator on two 64-bit words. Division and shifts are total, as in BPF.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names are those of LLVM and SMT-LIB")]
pub enum Op {
    Add,
    Sub,
    Mul,
    Udiv,
    Urem,
    Sdiv,
    Srem,
    And,
    Or,
    Xor,
    Shl,
    Lshr,
    Ashr,
    /// Ignores its second operand.
    SwapBytes,
    /// 1 where the operands are so related, else 0.
    Compare(Relation),
}

impl Op {
    /// Runs on numbers or on a solver's terms.
    pub fn on_words<W: BitVector>(self, a: W, b: W) -> W {
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::Udiv => a.quotient(b),
            Self::Urem => a.remainder(b),
            Self::Sdiv => concrete::sdiv(a, b),
            Self::Srem => concrete::srem(a, b),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Shl => concrete::shl(a, b),
            Self::Lshr => concrete::lshr(a, b),
            Self::Ashr => concrete::ashr(a, b),
            Self::SwapBytes => a.bytes_swapped(),
            Self::Compare(relation) => a.one_if(relation.holds(a, b)),
        }
    }

    /// Runs on abstract values.
    pub fn on_registers(self, a: Register, b: Register) -> Register {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Udiv => a / b,
            Self::Urem => a % b,
            Self::Sdiv => a.signed_div(b),
            Self::Srem => a.signed_rem(b),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Shl => a << b,
            Self::Lshr => a >> b,
            Self::Ashr => a.signed_shr(b),
            Self::SwapBytes => a.swap_bytes(),
            Self::Compare(relation) => {
                let can_be = |relation| a.assume(relation, b).is_some();
                let (least, greatest) = (!can_be(relation.negated()), can_be(relation));
                Register::constant(least.into()).join(Register::constant(greatest.into()))
            }
        }
    }
}
