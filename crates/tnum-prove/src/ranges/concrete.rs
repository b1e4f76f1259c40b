//! What the operators do to numbers.

use tnum::Tnum;
use tnum::internal::BitVector;
use tnum::internal::ranges::Half;
use tnum_solver::Term;

use super::lemma::{Proof, Statement};
use super::sets::{Scalar, Set};

/// Members `x` and `y` of two operands, and `z`, which is of interest where it is their result.
pub(super) type Members = [Term; 3];

/// An operator that runs on halves, tnums and whole scalars alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Linear {
    Add,
    Sub,
    And,
    Or,
    Xor,
}

/// The shipped code of a [`Linear`] operator, which has the same names on halves, scalars and
/// registers.
macro_rules! shipped {
    ($op:expr, $a:expr, $b:expr) => {
        match $op {
            Linear::Add => $a.plus($b),
            Linear::Sub => $a.minus($b),
            Linear::And => $a.and($b),
            Linear::Or => $a.or($b),
            Linear::Xor => $a.xor($b),
        }
    };
}
pub(super) use shipped;

impl Linear {
    pub(super) fn on_tnums(self, a: Tnum<Term>, b: Tnum<Term>) -> Tnum<Term> {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
        }
    }

    pub(super) fn on_numbers(self, x: Term, y: Term) -> Term {
        match self {
            Self::Add => x.wrapping_add(y),
            Self::Sub => x.wrapping_sub(y),
            Self::And => x & y,
            Self::Or => x | y,
            Self::Xor => x ^ y,
        }
    }

    pub(super) fn on_halves(self, a: Half<Term>, b: Half<Term>) -> Scalar {
        shipped!(self, a, b)
    }

    pub(super) fn is_bitwise(self) -> bool {
        !matches!(self, Self::Add | Self::Sub)
    }

    /// The statement about this operator, for operands of any kind.
    pub(super) fn sound<T: Set, R: Set>(
        self,
        p: &Proof,
        result: R,
        (a, b, [x, y, z]): (T, T, Members),
    ) -> Statement<R> {
        let when = p.has(a, x) & p.has(b, y) & z.equals(self.on_numbers(x, y));
        p.sound(result, p.valid(a) & p.valid(b), when, z)
    }
}

pub(super) fn shift_right(x: Term, count: Term, signed: bool) -> Term {
    if signed {
        x.shift_right_signed_by(count)
    } else {
        x.shift_right_by(count)
    }
}

/// The lowest `bits` bits of `x`, under copies of their sign or zeros.
pub(super) fn extend(x: Term, bits: u32, signed: bool) -> Term {
    let low = x.zero_extend(bits);
    if signed {
        low.sign_extend(x.width())
    } else {
        low.zero_extend(x.width())
    }
}
