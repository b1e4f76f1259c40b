//! Optimal products of the shapes that programs multiply most.

use crate::Tnum;
use crate::word::BitVector;

/// Whether some operand has no known bit.
#[inline]
pub(super) fn one_is_unknown<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> W::Bool {
    p.mask.greater(q.mask).equals(p.mask.ones())
}

/// The product in that case, which knows only the other operand's low zeros.
#[inline]
pub(super) fn times_unknown<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    Tnum::any_of(!(p.greatest() & q.greatest()).below_lowest_one())
}

/// Whether no known bit lies between two unknown ones.
#[inline]
pub(super) fn is_progression<W: BitVector>(p: Tnum<W>) -> W::Bool {
    !p.mask.wrapping_add(p.mask.lowest_one()).intersects(p.mask)
}

/// The product of such an operand and a constant, as an index times a stride, in O(log n).
///
/// If two neighbouring unknown bits face different bits of `factor` in column `k`, together they
/// move `F` by `H` or more, and bit `k` is unknown. If no two do, each moves `F` twice as far as
/// the one below. Then `F` takes equal steps, half of which span at most `H`, so the middle member
/// or the last shows any change.
#[inline]
pub(super) fn progression<W: BitVector>(p: Tnum<W>, factor: W) -> Tnum<W> {
    let lower_bits = p.mask & p.mask.shift_right(1);
    let top_bit = p.mask ^ lower_bits;
    let first = p.value.wrapping_mul(factor);
    let middle = (p.value | top_bit).wrapping_mul(factor);
    let last = p.greatest().wrapping_mul(factor);

    let edges = factor ^ factor.shift_left(1);
    let long_steps = smeared(
        edges.wrapping_mul(lower_bits & p.mask.lowest_one()),
        top_bit.lowest_index().wrapping_sub(p.mask.lowest_index()),
    );
    Tnum::masked(first, long_steps | (first ^ middle) | (first ^ last))
}

/// Each set bit stretched upward to `length` bits. `length` is less than the width; 0 acts as 1.
#[inline(always)]
fn smeared<W: BitVector>(bits: W, length: W) -> W {
    let levels = bits.bit_width().next_power_of_two().ilog2();
    // About a half of the length, then a quarter, and so on. They add up to `length - 1`.
    (0..levels).fold(bits, |bits, level| {
        let rounded_up = length.wrapping_add(length.low_bits(level));
        bits | bits.shift_left_by(rounded_up.shift_right(level + 1))
    })
}
