//! The logic of `Scalar` and `Register`, on any word.

pub use crate::ranges::*;
use crate::word::BitVector;
use crate::{Register, Tnum};

/// A tnum whose value and mask may overlap, so that a proof can show that they do not.
pub fn unchecked_tnum<W>(value: W, mask: W) -> Tnum<W> {
    Tnum { value, mask }
}

/// The run of numbers that a register leaves out.
pub fn gap_of(register: Register) -> Gap<u64> {
    register.0.gap
}

/// The nearest member at or above `bound`, or at or below it. There must be one.
pub fn round<W: BitVector>(tnum: Tnum<W>, bound: W, up: bool) -> W {
    if up {
        tnum.member_at_least(bound)
    } else {
        tnum.member_at_most(bound)
    }
}
