//! Tnums as sets of members, on numbers and terms alike.

use tnum::Tnum;
use tnum::internal::{BitVector, Partial};

/// The same tnum on another kind of word.
pub(super) fn convert<V: BitVector, W: BitVector>(tnum: Tnum<V>, word: impl Fn(V) -> W) -> Tnum<W> {
    Tnum::masked(word(tnum.value()), word(tnum.mask()))
}

/// Whether `member` is one of `tnum`'s, which also shows that its value and mask do not overlap.
pub(super) fn holds<W: BitVector>(tnum: Tnum<W>, member: W) -> W::Bool {
    (member & !tnum.mask()).equals(tnum.value())
}

/// The bits that are 0 in some member, and those that are 1 in some member.
pub(super) fn possible_bits<W: BitVector>(members: Partial<W>) -> [W; 2] {
    let tnum = members.tnum();
    [!tnum.value(), tnum.value() | tnum.mask()].map(|bits| bits.only_if(members.exists()))
}

/// The bits in which `inner` allows a value that `outer` does not.
pub(super) fn excess<W: BitVector>(inner: Partial<W>, outer: Partial<W>) -> W {
    let ([inner_zero, inner_one], [zero, one]) = (possible_bits(inner), possible_bits(outer));
    (inner_zero & !zero) | (inner_one & !one)
}

/// The join of the results for the two halves of one operand, split on its lowest unknown bit.
pub(super) fn join_of_halves<W: BitVector>(
    operands: &[Tnum<W>],
    index: usize,
    apply: impl Fn(&[Tnum<W>]) -> Partial<W>,
) -> Partial<W> {
    let whole = operands[index];
    let bit = whole.mask().lowest_one();
    let [low, high] = [whole.value(), whole.value() | bit].map(|value| {
        let mut half = operands.to_vec();
        half[index] = Tnum::masked(value, whole.mask() & !bit);
        apply(&half)
    });
    low.join(high)
}
