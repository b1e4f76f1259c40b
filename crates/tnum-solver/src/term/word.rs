//! Terms as the words and conditions that operators are written against.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use tnum::internal::{BitVector, Condition};

use super::handle::Term;
use super::node::{Binary, Node};
use super::simplify;

macro_rules! bitwise {
    ($trait:ident, $method:ident, $op:ident) => {
        impl $trait for Term {
            type Output = Self;
            fn $method(self, rhs: Self) -> Self {
                self.binary(Binary::$op, rhs)
            }
        }
    };
}

bitwise!(BitAnd, bitand, And);
bitwise!(BitOr, bitor, Or);
bitwise!(BitXor, bitxor, Xor);

impl Not for Term {
    type Output = Self;
    fn not(self) -> Self {
        simplify::make(Node::Not(self), self.width())
    }
}

impl Condition for Term {
    fn from_bool(value: bool) -> Self {
        value.into()
    }

    fn decided(self) -> Option<bool> {
        assert_eq!(self.width(), 1, "the width of a condition");
        self.as_constant().map(|bit| bit == 1)
    }
}

impl Term {
    /// A shift count as a word. The width always fits in a word, and larger counts act like it.
    fn count(self, count: u32) -> Self {
        self.literal(count.min(self.width()).into())
    }
}

impl BitVector for Term {
    type Bool = Self;

    fn bit_width(self) -> u32 {
        self.width()
    }
    fn literal(self, bits: u128) -> Self {
        Self::constant(bits, self.width())
    }
    fn wrapping_add(self, rhs: Self) -> Self {
        self.binary(Binary::Add, rhs)
    }
    fn wrapping_sub(self, rhs: Self) -> Self {
        self.binary(Binary::Sub, rhs)
    }
    fn wrapping_mul(self, rhs: Self) -> Self {
        self.binary(Binary::Mul, rhs)
    }
    fn shift_left(self, count: u32) -> Self {
        self.unbounded_shl(self.count(count))
    }
    fn shift_right(self, count: u32) -> Self {
        self.unbounded_lshr(self.count(count))
    }
    fn shift_right_signed(self, count: u32) -> Self {
        self.unbounded_ashr(self.count(count))
    }
    // As in the provided method, the count wraps at a power of two. Its two xors cost a solver
    // three times as long.
    fn shift_right_signed_by(self, count: Self) -> Self {
        self.unbounded_ashr(count & count.low_bits(self.width().next_power_of_two().ilog2()))
    }
    fn equals(self, rhs: Self) -> Self {
        self.binary(Binary::Equal, rhs)
    }
    fn less_than(self, rhs: Self) -> Self {
        self.binary(Binary::Less, rhs)
    }
    fn select(condition: Self, then: Self, otherwise: Self) -> Self {
        condition.choose(then, otherwise)
    }
    fn quotient(self, divisor: Self) -> Self {
        self.udiv(divisor)
    }
    fn remainder(self, divisor: Self) -> Self {
        self.urem(divisor)
    }
}

impl tnum::internal::ranges::LowPart<Self> for Term {
    fn cut_from(self, wide: Self) -> Self {
        wide.zero_extend(self.width())
    }
    fn extended_to(self, like: Self) -> Self {
        self.zero_extend(like.width())
    }
}
