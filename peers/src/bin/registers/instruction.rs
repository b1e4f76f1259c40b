//! BPF's instructions on numbers, on scalars and on registers.

use tnum::internal::{BitVector, concrete};
use tnum::{Register, Relation, Scalar, Word};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Add,
    Sub,
    And,
    Or,
    Xor,
    Mul,
    Shl,
    Shr,
    SignedShr,
    Move,
    SignExtend(u32),
    Neg,
    SwapBytes,
    Div,
    Rem,
    SignedDiv,
    SignedRem,
}

pub const RELATIONS: [Relation; 12] = {
    use Relation::*;
    [
        Eq, Ne, Ult, Ule, Ugt, Uge, Slt, Sle, Sgt, Sge, AnyBit, NoBit,
    ]
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Compute(Operation),
    /// The side of a jump on which the relation holds.
    Assume(Relation),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instruction {
    pub kind: Kind,
    pub is_32: bool,
}

/// `Scalar` and `Register` give their operators the same names.
macro_rules! apply {
    ($operation:expr, $a:expr, $b:expr) => {
        match $operation {
            Operation::Add => $a + $b,
            Operation::Sub => $a - $b,
            Operation::And => $a & $b,
            Operation::Or => $a | $b,
            Operation::Xor => $a ^ $b,
            Operation::Mul => $a * $b,
            Operation::Shl => $a << $b,
            Operation::Shr => $a >> $b,
            Operation::SignedShr => $a.signed_shr($b),
            Operation::Move => $b,
            Operation::SignExtend(bits) => $b.sign_extend(bits),
            Operation::Neg => -$a,
            Operation::SwapBytes => $a.swap_bytes(),
            Operation::Div => $a / $b,
            Operation::Rem => $a % $b,
            Operation::SignedDiv => $a.signed_div($b),
            Operation::SignedRem => $a.signed_rem($b),
        }
    };
}

impl Operation {
    pub fn is_shift(self) -> bool {
        matches!(self, Self::Shl | Self::Shr | Self::SignedShr)
    }

    fn on_numbers<W: Word>(self, a: W, b: W) -> W {
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Mul => a.wrapping_mul(b),
            Self::Shl => concrete::shl(a, b),
            Self::Shr => concrete::lshr(a, b),
            Self::SignedShr => concrete::ashr(a, b),
            Self::Move => b,
            Self::SignExtend(bits) => concrete::sext(b, b.literal(bits.into())),
            Self::Neg => a.wrapping_neg(),
            Self::SwapBytes => a.bytes_swapped(),
            Self::Div => a.quotient(b),
            Self::Rem => a.remainder(b),
            Self::SignedDiv => concrete::sdiv(a, b),
            Self::SignedRem => concrete::srem(a, b),
        }
    }
}

/// Each method runs the instruction in place, and is false if it assumes what cannot hold.
impl Instruction {
    pub fn on_numbers(self, a: &mut u64, b: u64) -> bool {
        let (low_a, low_b) = (*a as u32, b as u32);
        match (self.kind, self.is_32) {
            (Kind::Compute(operation), false) => *a = operation.on_numbers(*a, b),
            (Kind::Compute(operation), true) => *a = operation.on_numbers(low_a, low_b).into(),
            (Kind::Assume(relation), false) => return relation.holds(*a, b),
            (Kind::Assume(relation), true) => return relation.holds(low_a, low_b),
        }
        true
    }

    #[inline(never)]
    pub fn on_registers(self, a: &mut Register, b: &mut Register) -> bool {
        match (self.kind, self.is_32) {
            (Kind::Compute(operation), false) => *a = apply!(operation, *a, *b),
            (Kind::Compute(operation), true) => *a = apply!(operation, a.low(), b.low()).into(),
            (Kind::Assume(relation), false) => return store(a.assume(relation, *b), a, b),
            (Kind::Assume(relation), true) => return store(a.assume_low(relation, *b), a, b),
        }
        true
    }

    /// A `Scalar` has no low half, so a 32-bit instruction casts there and back.
    #[inline(never)]
    pub fn on_scalars(self, a: &mut Scalar, b: &mut Scalar) -> bool {
        match (self.kind, self.is_32) {
            (Kind::Compute(operation), false) => *a = apply!(operation, *a, *b),
            (Kind::Compute(operation), true) => {
                let (low_a, low_b) = (a.cast::<u32>(), b.cast::<u32>());
                *a = apply!(operation, low_a, low_b).cast();
            }
            (Kind::Assume(relation), false) => return store(a.assume(relation, *b), a, b),
            (Kind::Assume(relation), true) => {
                let lows = a.cast::<u32>().assume(relation, b.cast());
                let wholes =
                    lows.and_then(|(low_a, low_b)| a.meet_low(low_a).zip(b.meet_low(low_b)));
                return store(wholes, a, b);
            }
        }
        true
    }
}

fn store<T>(narrowed: Option<(T, T)>, a: &mut T, b: &mut T) -> bool {
    narrowed.map(|narrowed| (*a, *b) = narrowed).is_some()
}
