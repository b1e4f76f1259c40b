//! The simplest optimal multiplication, in O(n²). Tests hold the faster ones to it, since the oracle
//! cannot list the members of wide operands.
//!
//! It decides each bit `k` of the product alone. Take the carry into column `k` of the long
//! multiplication minus that column's sum, and call it `G`. Bit `k` is the parity of `G`, and
//! flipping one operand bit moves `G` by at most 1. So the bit is known exactly when `G` is the
//! same for all members, and it is enough to look at the members where `G` is least and greatest.

use crate::Tnum;
use crate::word::BitVector;

/// The optimal product, in O(n²) word operations and without a branch on data.
pub fn plain_mul<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    let (p, q) = p.paired(q);
    let mask = (0..p.width()).fold(p.mask.zero(), |mask, k| {
        mask | mask.single_bit(k).only_if(bit_varies(p, q, k))
    });
    Tnum::masked(p.value.wrapping_mul(q.value), mask)
}

/// Whether bit `k` of the product differs between members.
fn bit_varies<W: BitVector>(p: Tnum<W>, q: Tnum<W>, k: u32) -> W::Bool {
    // Unknown bits of `p` that meet an unknown bit of `q` in column `k`.
    let pairs = p.mask & mirror(q.mask, k);
    let two_pairs = !pairs.without_lowest_one().is_zero();

    // Fixing a lone pair's bit of `p` leaves two cases with no pair.
    let (cleared, set) = p.split(pairs);
    let across = cleared.value.wrapping_mul(q.value) ^ set.value.wrapping_mul(q.value);
    two_pairs | (walk(cleared, q, k) | walk(set, q, k) | across).has_bit(k)
}

/// Walks from the members with the least `G` to those with the greatest, one flip at a time, and
/// returns the bits of the product that changed. Column `k` must have no pair.
fn walk<W: BitVector>(p: Tnum<W>, q: Tnum<W>, k: u32) -> W {
    // Setting a bit lowers `G` where it meets a 1 in column `k`, and raises it where it meets a 0.
    let mut x = p.value | (p.mask & mirror(q.value, k));
    let mut y = q.value | (q.mask & mirror(p.value, k));
    let first = x.wrapping_mul(y);
    let mut changed = first.zero();
    for i in 0..=k {
        x = x ^ (p.mask & x.single_bit(i));
        changed = changed | (x.wrapping_mul(y) ^ first);
    }
    for j in 0..=k {
        y = y ^ (q.mask & y.single_bit(j));
        changed = changed | (x.wrapping_mul(y) ^ first);
    }
    changed
}

/// Bits `0..=k` reversed: bit `i` of the result is the one that bit `i` of the other operand
/// meets in column `k`.
fn mirror<W: BitVector>(word: W, k: u32) -> W {
    word.reversed().shift_right(word.bit_width() - 1 - k)
}
