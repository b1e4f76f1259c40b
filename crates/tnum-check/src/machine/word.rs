//! The two kinds of word that the machine runs on.

use tnum::internal::{BitVector, Condition};
use tnum::{DynWord, Width};
use tnum_solver::Term;

/// A number or a solver's term, of any width that C has.
pub(crate) trait Word: BitVector<Bool: PartialEq> + PartialEq {
    fn from_bits(bits: u128, width: u32) -> Self;
    /// The value, where it does not depend on an input.
    fn known(self) -> Option<u128>;
    fn resize(self, width: u32, extends_sign: bool) -> Self;
    fn from_condition(condition: Self::Bool) -> Self;
    /// The condition that a word of one bit is 1.
    fn to_condition(self) -> Self::Bool;
    /// Whether the words made so far fill their share of memory.
    fn is_memory_full() -> bool;

    fn truth(value: bool) -> Self::Bool {
        Self::Bool::from_bool(value)
    }
}

impl Word for DynWord {
    fn from_bits(bits: u128, width: u32) -> Self {
        Self::wrapping(bits, Width::new(width).expect("a width that C has"))
    }

    fn known(self) -> Option<u128> {
        Some(self.get())
    }

    fn resize(self, width: u32, extends_sign: bool) -> Self {
        match extends_sign {
            true => Self::from_bits(self.get_signed().cast_unsigned(), width),
            false => Self::from_bits(self.get(), width),
        }
    }

    fn from_condition(condition: bool) -> Self {
        Self::from_bits(condition.into(), 1)
    }

    fn to_condition(self) -> bool {
        self.get() != 0
    }

    fn is_memory_full() -> bool {
        false
    }
}

/// About 200 MB.
const MAX_TERMS: usize = 1_000_000;

impl Word for Term {
    fn from_bits(bits: u128, width: u32) -> Self {
        Self::constant(bits, width)
    }

    fn known(self) -> Option<u128> {
        self.as_constant()
    }

    fn resize(self, width: u32, extends_sign: bool) -> Self {
        match extends_sign {
            true => self.sign_extend(width),
            false => self.zero_extend(width),
        }
    }

    fn from_condition(condition: Self) -> Self {
        condition
    }

    fn to_condition(self) -> Self {
        self
    }

    fn is_memory_full() -> bool {
        Self::store_size() > MAX_TERMS
    }
}
