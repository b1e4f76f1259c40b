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
    /// The index, the scope and the width, from the highest bits down. In one word a term is passed
    /// in a register, which makes all code on terms much smaller.
    packed: u64,
    thread_bound: PhantomData<*const ()>,
}

const WIDTH_BITS: u32 = 8;
const SCOPE_BITS: u32 = 28;
const INDEX_BITS: u32 = u64::BITS - SCOPE_BITS - WIDTH_BITS;

impl Term {
    pub(super) fn new(index: usize, scope: u32, width: u8) -> Self {
        assert!(index < 1 << INDEX_BITS, "too many terms");
        assert!(scope < 1 << SCOPE_BITS, "too many scopes");
        let place = (index as u64) << SCOPE_BITS | u64::from(scope);
        Self {
            packed: place << WIDTH_BITS | u64::from(width),
            thread_bound: PhantomData,
        }
    }

    /// The place in the store, where older terms come first.
    pub(super) fn index(self) -> usize {
        (self.packed >> (SCOPE_BITS + WIDTH_BITS)) as usize
    }

    /// The number of bits.
    pub fn width(self) -> u32 {
        (self.packed as u8).into()
    }
}
