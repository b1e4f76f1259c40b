//! Conditions, and the values that a condition can choose between.

use core::ops::{BitAnd, BitOr, BitXor, Not};

use super::BitVector;

/// A truth value: `bool`, or a solver's formula.
pub trait Condition:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    /// The constant condition.
    fn from_bool(value: bool) -> Self;
    /// The value, where it is known without a solver.
    fn decided(self) -> Option<bool>;
}

impl Condition for bool {
    #[inline(always)]
    fn from_bool(value: bool) -> Self {
        value
    }

    #[inline(always)]
    fn decided(self) -> Option<bool> {
        Some(self)
    }
}

/// A value made of words, which the two arms of [`BitVector::branch`] can return.
pub trait Choice<W: BitVector> {
    /// `then` where the condition holds, else `otherwise`, word by word.
    fn choose(condition: W::Bool, then: Self, otherwise: Self) -> Self;
}

impl<W: BitVector> Choice<W> for W {
    #[inline]
    fn choose(condition: W::Bool, then: Self, otherwise: Self) -> Self {
        W::select(condition, then, otherwise)
    }
}

impl<W: BitVector, A: Choice<W>, B: Choice<W>> Choice<W> for (A, B) {
    #[inline]
    fn choose(condition: W::Bool, then: Self, otherwise: Self) -> Self {
        (
            A::choose(condition, then.0, otherwise.0),
            B::choose(condition, then.1, otherwise.1),
        )
    }
}

impl<W: BitVector, A: Choice<W>, B: Choice<W>, C: Choice<W>> Choice<W> for (A, B, C) {
    #[inline]
    fn choose(condition: W::Bool, then: Self, otherwise: Self) -> Self {
        (
            A::choose(condition, then.0, otherwise.0),
            B::choose(condition, then.1, otherwise.1),
            C::choose(condition, then.2, otherwise.2),
        )
    }
}
