//! Truth values that may be symbolic.

use core::ops::{BitAnd, BitOr, BitXor, Not};

/// A truth value: `bool`, or a solver's formula.
pub trait Condition:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    /// Whether this is `bool`, for which no code need be compiled that selects between arms.
    const IS_ALWAYS_DECIDED: bool = false;

    /// The constant condition.
    fn from_bool(value: bool) -> Self;
    /// The value, where it is known without a solver.
    fn decided(self) -> Option<bool>;
}

impl Condition for bool {
    const IS_ALWAYS_DECIDED: bool = true;

    #[inline(always)]
    fn from_bool(value: bool) -> Self {
        value
    }

    #[inline(always)]
    fn decided(self) -> Option<bool> {
        Some(self)
    }
}
