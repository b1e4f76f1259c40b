//! The kinds of term, and what each means on numbers.

use super::handle::Term;

/// What a term is made of. The operators mean what they do in SMT-LIB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Constant(u128),
    /// Holds an index into the store's names.
    Variable(u32),
    Not(Term),
    Binary(Binary, Term, Term),
    /// The condition, then the two arms.
    Select(Term, Term, Term),
    /// The bits from this index up, as many as the term is wide.
    Extract(Term, u32),
    SignExtend(Term),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    And,
    Or,
    Xor,
    Add,
    Sub,
    Mul,
    /// All ones for a divisor of 0.
    Udiv,
    /// The dividend for a divisor of 0.
    Urem,
    Shl,
    Lshr,
    Ashr,
    Equal,
    Less,
    /// The left operand gives the high bits.
    Concat,
}

/// Ones in the low `width` bits.
pub(crate) fn all_ones(width: u32) -> u128 {
    u128::MAX >> (128 - width)
}

fn signed(bits: u128, width: u32) -> i128 {
    (bits << (128 - width)).cast_signed() >> (128 - width)
}

impl Node {
    pub(crate) fn operands(self) -> impl Iterator<Item = Term> {
        let operands = match self {
            Self::Constant(_) | Self::Variable(_) => [None; 3],
            Self::Not(a) | Self::Extract(a, _) | Self::SignExtend(a) => [Some(a), None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::Select(a, b, c) => [Some(a), Some(b), Some(c)],
        };
        operands.into_iter().flatten()
    }

    /// The same kind of node on other operands.
    pub(super) fn map(self, image: impl Fn(Term) -> Term) -> Self {
        match self {
            Self::Constant(_) | Self::Variable(_) => self,
            Self::Not(a) => Self::Not(image(a)),
            Self::Binary(op, a, b) => Self::Binary(op, image(a), image(b)),
            Self::Select(a, b, c) => Self::Select(image(a), image(b), image(c)),
            Self::Extract(a, low) => Self::Extract(image(a), low),
            Self::SignExtend(a) => Self::SignExtend(image(a)),
        }
    }

    /// The node's value, given those of its operands. A variable has none, and gives 0.
    pub(crate) fn evaluate(self, width: u32, value: impl Fn(Term) -> u128) -> u128 {
        let bits = match self {
            Self::Constant(bits) => bits,
            Self::Variable(_) => 0,
            Self::Not(a) => !value(a),
            Self::Binary(op, a, b) => op.evaluate(value(a), value(b), b.width()),
            Self::Select(condition, a, b) => value(if value(condition) == 1 { a } else { b }),
            Self::Extract(a, low) => value(a) >> low,
            Self::SignExtend(a) => signed(value(a), a.width()).cast_unsigned(),
        };
        bits & all_ones(width)
    }
}

impl Binary {
    pub(crate) fn commutes(self) -> bool {
        use Binary::{Add, And, Equal, Mul, Or, Xor};
        matches!(self, And | Or | Xor | Add | Mul | Equal)
    }

    /// `width` is that of `b`. The caller cuts the result.
    fn evaluate(self, a: u128, b: u128, width: u32) -> u128 {
        let count = b.min(128) as u32;
        match self {
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::Udiv => a.checked_div(b).unwrap_or(u128::MAX),
            Self::Urem => a.checked_rem(b).unwrap_or(a),
            Self::Shl => a.unbounded_shl(count),
            Self::Lshr => a.unbounded_shr(count),
            Self::Ashr => signed(a, width).unbounded_shr(count).cast_unsigned(),
            Self::Equal => u128::from(a == b),
            Self::Less => u128::from(a < b),
            Self::Concat => a << width | b,
        }
    }
}
