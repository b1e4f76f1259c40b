//! The optimal multiplication in O(n), written to read like its proof in
//! `docs/multiplication.md`.
//!
//! For bit `k`, let `H = 2^k`, and let `F` be the value of the long multiplication's columns below
//! `k` minus the value of column `k`. The bit is known exactly when `floor(F / H)` is the same for
//! all members. Three *legs* lead from the least `F` to the greatest, and products show `F` only
//! modulo `2H`. So one test finds the bits where a leg may be `2H` or longer, which are all
//! unknown, and another compares the products at the ends of the legs.

use crate::Tnum;
use crate::word::BitVector;

/// The optimal product, in O(n) word operations and with none of the shortcuts of `*`.
pub fn linear_mul<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    let (p, q) = p.paired(q);
    let unknown = varying_bits(p, q, p.mask.ones());
    Tnum::masked(p.value.wrapping_mul(q.value), unknown)
}

/// Bits in which two products of members differ, among them all such bits of `open`.
#[inline(never)]
pub(super) fn varying_bits<W: BitVector>(p: Tnum<W>, q: Tnum<W>, open: W) -> W {
    let (p_reversed, q_reversed) = (p.map(W::reversed), q.map(W::reversed));
    let top = open.literal((p.width() - 1).into());
    let look_at = |bit: W, k: W| {
        // Mirrored for column `k`, bit `i` of an operand is the one that faces bit `i`.
        let mirror = |reversed: W| reversed.shift_right_by(top.wrapping_sub(k));
        let x = Corners::new(p, q_reversed.map(mirror));
        let y = Corners::new(q, p_reversed.map(mirror));
        corner_changes(x, y, q.value, bit)
    };
    let (_, shown) = open.repeat_while(
        (open, open.zero()),
        |(rest, _)| !rest.is_zero(),
        |(rest, shown)| {
            let bit = rest.lowest_one();
            let look = || shown | look_at(bit, rest.lowest_index());
            let shown = W::branch(shown.intersects(bit), || shown, look);
            (rest.without_lowest_one(), shown)
        },
    );
    let left = open & !shown;
    W::branch(
        left.is_zero(),
        || shown,
        || shown | (left & long_legs(p, q, left.fill_down())),
    )
}

/// The members of one operand at which `F` is least and greatest, for one column.
#[derive(Clone, Copy)]
struct Corners<W> {
    /// With the unknown bits set that face a known 1. Each of them lowers `F`.
    low: W,
    /// With the unknown bits set that face a known 0. Each of them raises `F`.
    high: W,
    /// The unknown bits that face an unknown bit. They are 0 in both corners.
    pairs: W,
}

impl<W: BitVector> Corners<W> {
    #[inline(always)]
    fn new(operand: Tnum<W>, facing: Tnum<W>) -> Self {
        Self {
            low: operand.value | (operand.mask & facing.value),
            high: operand.value | (operand.mask & facing.zeros()),
            pairs: operand.mask & facing.mask,
        }
    }
}

/// The bits that the corners of one column show to vary. If that column's own `bit` is not among
/// them, and every leg is under `2H`, then `bit` is known.
#[inline(always)]
fn corner_changes<W: BitVector>(x: Corners<W>, y: Corners<W>, y_least: W, bit: W) -> W {
    let a = x.low.wrapping_mul(y.low);
    let b = x.low.wrapping_mul(y_least);
    let c = x.high.wrapping_mul(y_least);
    let d = x.high.wrapping_mul(y.high);
    let legs = b.wrapping_sub(a) | c.wrapping_sub(b) | d.wrapping_sub(c);
    let changes = (legs & bit) | (a ^ b) | (a ^ c) | (a ^ d);

    let with_pair = || {
        // Both bits of a lone pair may lower `F` further, and either alone may raise it.
        let both = (x.low | x.pairs).wrapping_mul(y.low | y.pairs);
        let x_alone = (x.high | x.pairs).wrapping_mul(y.high);
        let y_alone = x.high.wrapping_mul(y.high | y.pairs);
        let two_pairs = bit.only_if(!x.pairs.without_lowest_one().is_zero());
        changes | (a ^ both) | (a ^ x_alone) | (a ^ y_alone) | two_pairs
    };
    W::branch(x.pairs.is_zero(), || changes, with_pair)
}

/// For each `k` in `low_bits`: if bit `k` is set, that bit of the product varies, and if it is
/// clear, every leg is under `2H`.
#[inline(always)]
fn long_legs<W: BitVector>(p: Tnum<W>, q: Tnum<W>, low_bits: W) -> W {
    let (p_unknown, q_unknown) = (p.mask & low_bits, q.mask & low_bits);
    carries(q_unknown, non_adjacent_form(p.value))
        | carries(p_unknown, non_adjacent_form(q.value))
        | carries(q_unknown, non_adjacent_form(p.greatest()))
}

/// Ones at the nonzero digits, when `m` is written with digits -1, 0 and 1 and no two neighbours
/// are nonzero. Cut to any `j` bits, that is 1 to 2 times the distance from `m` to the nearest
/// multiple of `2^j`.
#[inline(always)]
fn non_adjacent_form<W: BitVector>(m: W) -> W {
    let half = m.shift_right(1);
    m.wrapping_add(half) ^ half
}

/// Adds up `digits << i` for each bit `i` of `mask`, and returns the columns that a carry left.
#[inline(always)]
fn carries<W: BitVector>(mask: W, digits: W) -> W {
    let (_, _, carries) = mask.repeat_while(
        (mask, mask.zero(), mask.zero()),
        |(rest, _, _)| !rest.is_zero(),
        |(rest, sum, carries)| {
            let term = digits.wrapping_mul(rest.lowest_one());
            let next = sum.wrapping_add(term);
            let carried = (sum & term) | ((sum | term) & !next);
            (rest.without_lowest_one(), next, carries | carried)
        },
    );
    carries
}
