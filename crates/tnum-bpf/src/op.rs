//! The few 64-bit operators that all instructions are made of, on words, terms and scalars.

use tnum::Relation;
use tnum::internal::{BitVector, concrete};

use crate::isa::semantics::Domain;

/// Known bits with an unsigned and a signed range.
pub(crate) type Scalar = tnum::Scalar<u64>;

/// Division and shifts are total, as in BPF. A comparison gives 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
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
    Eq,
    Ne,
    Ult,
    Ule,
    Slt,
    Sle,
}

impl Op {
    /// Runs on a number or on a solver's term.
    pub(crate) fn on_words<W: BitVector>(self, a: W, b: W) -> W {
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
            Self::Eq => a.one_if(a.equals(b)),
            Self::Ne => a.one_if(!a.equals(b)),
            Self::Ult => a.one_if(a.less_than(b)),
            Self::Ule => a.one_if(!b.less_than(a)),
            Self::Slt => a.one_if(a.signed_less_than(b)),
            Self::Sle => a.one_if(!b.signed_less_than(a)),
        }
    }

    pub(crate) fn on_scalars(self, a: Scalar, b: Scalar) -> Scalar {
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
            Self::Eq | Self::Ne | Self::Ult | Self::Ule | Self::Slt | Self::Sle => {
                let can_be = |outcome| self.narrow(outcome, a, b).is_some();
                let (least, greatest) = (!can_be(false), can_be(true));
                Scalar::constant(least.into()).join(Scalar::constant(greatest.into()))
            }
        }
    }

    /// What is left of the operands where a comparison has this outcome, if anything is. Other
    /// operators leave them as they are.
    pub(crate) fn narrow(self, outcome: bool, a: Scalar, b: Scalar) -> Option<(Scalar, Scalar)> {
        let (holds, fails) = match self {
            Self::Eq => (Relation::Eq, Relation::Ne),
            Self::Ne => (Relation::Ne, Relation::Eq),
            Self::Ult => (Relation::Ult, Relation::Uge),
            Self::Ule => (Relation::Ule, Relation::Ugt),
            Self::Slt => (Relation::Slt, Relation::Sge),
            Self::Sle => (Relation::Sle, Relation::Sgt),
            _ => return Some((a, b)),
        };
        a.assume(if outcome { holds } else { fails }, b)
    }
}

/// The least and greatest member, read as signed.
pub(crate) fn signed_range(scalar: Scalar) -> (i64, i64) {
    (
        scalar.signed_least() as i64,
        scalar.signed_greatest() as i64,
    )
}

/// Runs instructions on scalars.
pub(crate) struct Scalars;

impl Domain for Scalars {
    type Value = Scalar;

    fn constant(&mut self, value: u64) -> Scalar {
        Scalar::constant(value)
    }

    fn apply(&mut self, op: Op, lhs: Scalar, rhs: Scalar) -> Scalar {
        op.on_scalars(lhs, rhs)
    }
}
