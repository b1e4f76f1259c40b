//! The optimal multiplication that ships. It equals `plain_mul`, and saves its work in layers:
//!
//! 1. Two member products that differ in a bit show that bit unknown, so sixteen products settle
//!    nearly all bits. They include every choice of the lowest unknown bits, which makes them
//!    exact up to the reach of the next one, and both extremes, whose common prefix is known if
//!    nothing overflows. This part has no branch to mispredict.
//! 2. Only a bit still open after that gets the plain version's test, in `columns`.
//!
//! An index times a constant, the commonest case, has a closed form.

use super::columns::settle_open_bits;
use crate::Tnum;
use crate::word::Number;

/// Fills for the unknown bits that are not enumerated. Any would be correct; under these, bits
/// that lie close together take many combinations.
const FILLS: [u128; 2] = [u128::MAX / 3, u128::MAX / 5];

/// With `HIGH_HALF`, the operands are extended from half the width, each with a known sign, and
/// the low half of the result means nothing.
#[inline]
pub(crate) fn tuned_mul<W: Number, const HIGH_HALF: bool>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    if q.mask.is_zero() {
        by_constant::<W, HIGH_HALF>(p, q.value)
    } else if p.mask.is_zero() {
        by_constant::<W, HIGH_HALF>(q, p.value)
    } else {
        by_grid::<W, HIGH_HALF>(p, q)
    }
}

#[inline(never)]
fn by_grid<W: Number, const HIGH_HALF: bool>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    let ((rows, p_rest), (columns, q_rest)) = (corners(p), corners(q));
    from_products(p, q, rows, columns, (p_rest, q_rest), HIGH_HALF)
}

/// Four members, from the least to the greatest, with every choice of the two lowest unknown
/// bits; and the other unknown bits.
#[inline(always)]
fn corners<W: Number>(a: Tnum<W>) -> ([W; 4], W) {
    let above_first = a.mask.without_lowest_one();
    let rest = above_first.without_lowest_one();
    let first_set = a.greatest() ^ above_first ^ (rest & rest.literal(FILLS[0]));
    let second_set = a.value | (above_first ^ (rest & rest.literal(FILLS[1])));
    ([a.least(), first_set, second_set, a.greatest()], rest)
}

/// `rows` and `columns` are members of `p` and `q`: the extremes, and others with every choice of
/// the unknown bits below `p_rest` and `q_rest`.
#[inline(always)]
fn from_products<W: Number, const ROWS: usize, const COLUMNS: usize>(
    p: Tnum<W>,
    q: Tnum<W>,
    rows: [W; ROWS],
    columns: [W; COLUMNS],
    (p_rest, q_rest): (W, W),
    high_half: bool,
) -> Tnum<W> {
    let least = p.value.wrapping_mul(q.value);
    let mut unknown = least.zero();
    for x in rows {
        for y in columns {
            unknown = unknown | (x.wrapping_mul(y) ^ least);
        }
    }
    let reach = p_rest.wrapping_mul(q.greatest()) | q_rest.wrapping_mul(p.greatest());
    let unwanted = least.low_bits(p.width() / 2).only_if(high_half);
    let settled = unknown | reach.below_lowest_one() | unwanted;
    let overflows = !high_half && !p.greatest().mul_high(q.greatest()).is_zero();
    let in_doubt = settled | least.ones().only_if(overflows);
    // Done if the lowest unsettled bit is above all settled ones, and so in the common prefix.
    if settled.wrapping_add(least.one()).intersects(in_doubt) {
        return settle_open_bits(p, q, unknown, in_doubt.fill_down() & !settled);
    }
    Tnum::masked(least, unknown)
}

fn by_constant<W: Number, const HIGH_HALF: bool>(p: Tnum<W>, factor: W) -> Tnum<W> {
    if p.mask.wrapping_add(p.mask.lowest_one()).intersects(p.mask) {
        scattered_by_constant::<W, HIGH_HALF>(p, factor)
    } else {
        progression(p, factor)
    }
}

/// With one column, the rows can enumerate four bits.
#[inline(never)]
fn scattered_by_constant<W: Number, const HIGH_HALF: bool>(p: Tnum<W>, factor: W) -> Tnum<W> {
    let (low, above) = corners(p);
    let (high, rest) = corners(Tnum::any_of(above));
    let rows: [W; 16] = core::array::from_fn(|index| {
        let (low, high) = (low[index % 4], high[index / 4]);
        (low & !above) | (high ^ (low & rest).only_if(index != 15))
    });
    from_products(
        p,
        Tnum::constant(factor),
        rows,
        [factor],
        (rest, rest.zero()),
        HIGH_HALF,
    )
}

/// The unknown bits of `p` are `n` adjacent ones, so the products are `2^n` equal steps.
///
/// For bit `k`, take the step modulo `2^(k+1)`, as a signed number. If two adjacent bits among
/// its highest `n` differ, it is long enough for the steps to span `2^k`, and the bit is unknown.
/// If not, half of the steps span at most `2^k`, so the middle or the end shows any change.
#[inline]
fn progression<W: Number>(p: Tnum<W>, factor: W) -> Tnum<W> {
    let first = p.value.wrapping_mul(factor);
    let lower_half = p.mask & p.mask.shift_right(1);
    let middle_bit = p.mask ^ lower_half;
    let middle = (p.value | middle_bit).wrapping_mul(factor);
    let last = p.greatest().wrapping_mul(factor);

    // The or of `edges * bit` over the bits of `lower_half`, by shifts that add up to its span.
    let edges = factor ^ factor.shift_left(1);
    let mut long_steps = edges.wrapping_mul(lower_half.lowest_one());
    let span = middle_bit
        .lowest_position()
        .saturating_sub(p.mask.lowest_position() + 1);
    for level in 0..p.width().next_power_of_two().ilog2() {
        let count = (span + (1 << level)) >> (level + 1);
        long_steps = long_steps | long_steps.shift_left(first.short_count(count));
    }
    Tnum::masked(first, long_steps | (first ^ middle) | (first ^ last))
}
