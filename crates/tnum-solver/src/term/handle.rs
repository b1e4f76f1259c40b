//! What a user of terms holds.

use std::marker::PhantomData;

/// A formula for a word of 1 to 128 bits. A condition is a term of one bit.
///
/// This is a handle into its thread's store, and `==` says whether two formulas are the same one.
/// Arithmetic and comparisons come from [`BitVector`](tnum::internal::BitVector), and
/// conditions have [`Condition`](tnum::internal::Condition).
///
/// # Panics
///
/// Where operands differ in width, a width leaves 1 to 128, or a term is used after the
/// [scope](Term::scope) that made it has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub(super) index: u32,
    pub(super) scope: u32,
    pub(super) width: u8,
    pub(super) thread_bound: PhantomData<*const ()>,
}

impl Term {
    /// The number of bits.
    pub fn width(self) -> u32 {
        self.width.into()
    }
}
