//! Rotations.

use super::paired::paired;
use crate::Tnum;
use crate::partial::Partial;
use crate::word::{BitVector, Choice};

impl<W: BitVector> Tnum<W> {
    /// Rotates left by the count modulo the width.
    #[doc(alias = "rotl")]
    #[must_use]
    #[inline]
    pub fn rotate_left(self, count: Self) -> Self {
        paired!(self, count, |a, count| rotate(a, count, true))
    }

    /// Rotates right by the count modulo the width.
    #[doc(alias = "rotr")]
    #[must_use]
    #[inline]
    pub fn rotate_right(self, count: Self) -> Self {
        paired!(self, count, |a, count| rotate(a, count, false))
    }
}

/// Rotations add up modulo any width, so a barrel with a stage for every bit serves.
#[inline(always)]
fn rotate<W: BitVector>(mut a: Tnum<W>, count: Tnum<W>, leftward: bool) -> Tnum<W> {
    let width = a.width();
    let stages = if width.is_power_of_two() {
        width.ilog2()
    } else {
        width
    };
    let mut distance = 1;
    for level in 0..stages {
        let turn = if leftward { distance } else { width - distance };
        let rotated = a.map(|word| word.rotated_left(turn));
        let settled = Tnum::choose(count.value.has_bit(level), rotated, a);
        a = Tnum::choose(count.mask.has_bit(level), a.join(rotated), settled);
        distance = 2 * distance % width;
    }
    a
}

/// Joins the results for each member of `count`, taken modulo the width.
pub(crate) fn join_over_wrapped_counts<W: BitVector, V: BitVector<Bool = W::Bool>>(
    count: Tnum<W>,
    like: V,
    result_for: impl Fn(u32) -> Partial<V>,
) -> Partial<V> {
    // Rotating a 1 by the count marks each remainder that can occur.
    let possible = rotate(Tnum::constant(count.value.one()), count, true).greatest();
    (0..count.width()).fold(Partial::empty(like), |joined, count| {
        V::branch(
            possible.has_bit(count),
            || joined.join(result_for(count)),
            || joined,
        )
    })
}
