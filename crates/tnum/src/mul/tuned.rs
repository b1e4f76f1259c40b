//! The optimal multiplication that `*` runs. It equals `linear_mul`, and saves its work in layers:
//!
//! 1. The commonest shapes have [closed forms](super::closed_forms).
//! 2. Sixteen products of members settle most other operands. A bit in which two of them differ is
//!    unknown. They include every choice of the lowest unknown bits, so they are exact up to the
//!    reach of the next one, and both extremes, whose common prefix is known if nothing overflows.
//! 3. A bit that is still *open* gets the test of `linear_mul`. Where neither operand is a
//!    constant, a closer look at the top of the product comes first, and if the members are few,
//!    they are all tried instead.
//!
//! `proofs/MulModel.v` follows this file function for function. Change the two together.
//!
//! With `HIGH_HALF`, the operands are extended from half the width, each with a known sign, and
//! the low half of the result means nothing.

use super::closed_forms::{is_progression, one_is_unknown, progression, times_unknown};
use super::linear::varying_bits;
use crate::Tnum;
use crate::word::{BitVector, Condition};

/// Values for the unknown bits that are not tried in every combination. Any would be correct;
/// under these, bits that lie close together take many combinations.
const FILLS: [u128; 2] = [u128::MAX / 3, u128::MAX / 5];

/// Trying all members takes up to 15 rounds, and a loop may run only one for each bit of a word.
const LEAST_WIDTH_TO_ENUMERATE: u32 = 16;

#[inline]
pub(crate) fn tuned_mul<W: BitVector, const HIGH_HALF: bool>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    let by_constant = |a: Tnum<W>, factor: W| {
        W::branch(
            is_progression(a),
            || progression(a, factor),
            || by_column::<W, HIGH_HALF>(a, factor),
        )
    };
    let both_vary = || by_grid::<W, HIGH_HALF>(p, q);
    let q_varies = || W::branch(p.mask.is_zero(), || by_constant(q, p.value), both_vary);
    let otherwise = || W::branch(q.mask.is_zero(), || by_constant(p, q.value), q_varies);
    W::branch(one_is_unknown(p, q), || times_unknown(p, q), otherwise)
}

/// Sixteen members of `p`, with every choice of its four lowest unknown bits, times a constant.
#[inline(never)]
fn by_column<W: BitVector, const HIGH_HALF: bool>(p: Tnum<W>, factor: W) -> Tnum<W> {
    let low = Sample::new(p);
    let high = Sample::new(Tnum::any_of(low.rest));
    let first = p.value.wrapping_mul(factor);
    let mut unknown = first.zero();
    for flips in high.members {
        unknown = unknown | changes(low.flipped(flips), [factor], first);
    }
    let (q, reach) = (Tnum::constant(factor), high.rest.wrapping_mul(factor));
    conclude::<W, HIGH_HALF>(p, q, unknown, reach, |open| varying_bits(p, q, open))
}

/// Four members of each operand, multiplied in all sixteen ways.
#[inline(never)]
fn by_grid<W: BitVector, const HIGH_HALF: bool>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    let (rows, columns) = (Sample::new(p), Sample::new(q));
    let unknown = changes(rows.members, columns.members, p.value.wrapping_mul(q.value));
    let reach = rows.rest.wrapping_mul(q.greatest()) | columns.rest.wrapping_mul(p.greatest());
    conclude::<W, HIGH_HALF>(p, q, unknown, reach, |open| {
        let (shown, open) = W::branch(
            overflows::<W, HIGH_HALF>(p, q),
            || (open.zero(), open),
            || split_at_top(p, q, open),
        );
        W::branch(
            open.is_zero(),
            || shown,
            || shown | decide(p, q, (rows, columns), open),
        )
    })
}

/// Four members of a tnum, with every choice of its two lowest unknown bits.
#[derive(Clone, Copy)]
struct Sample<W> {
    /// The first is the least member, and the last is the greatest.
    members: [W; 4],
    /// The other unknown bits.
    rest: W,
}

impl<W: BitVector> Sample<W> {
    #[inline(always)]
    fn new(a: Tnum<W>) -> Self {
        let above_first = a.mask.without_lowest_one();
        let rest = above_first.without_lowest_one();
        let first_set = a.greatest() ^ above_first ^ (rest & rest.repeating(FILLS[0]));
        let second_set = a.value | (above_first ^ (rest & rest.repeating(FILLS[1])));
        let members = [a.value, first_set, second_set, a.greatest()];
        Self { members, rest }
    }

    #[inline(always)]
    fn flipped(self, bits: W) -> [W; 4] {
        let [a, b, c, d] = self.members;
        [a ^ bits, b ^ bits, c ^ bits, d ^ bits]
    }
}

/// The bits in which the product of some row and some column differs from `first`.
#[inline(always)]
fn changes<W: BitVector, const COLUMNS: usize>(rows: [W; 4], columns: [W; COLUMNS], first: W) -> W {
    let mut changes = first.zero();
    for x in rows {
        for y in columns {
            changes = changes | (x.wrapping_mul(y) ^ first);
        }
    }
    changes
}

/// The product, from the bits `unknown` in which some sampled products differ.
///
/// Those must be exact below the lowest bit of `reach`, and include the bits in which the least and
/// the greatest product differ. If that leaves bits open, `look_closer` is given them. It returns
/// bits that vary, among them all the open ones that do.
#[inline(always)]
fn conclude<W: BitVector, const HIGH_HALF: bool>(
    p: Tnum<W>,
    q: Tnum<W>,
    unknown: W,
    reach: W,
    look_closer: impl FnOnce(W) -> W,
) -> Tnum<W> {
    let settled = unknown | reach.below_lowest_one();
    let (settled, in_doubt) = if HIGH_HALF {
        // No product wraps. A negative operand has its extremes at other corners, also sampled.
        let settled = settled | settled.low_bits(p.width() / 2);
        (settled, settled)
    } else {
        let all_if_wrapping = settled.ones().only_if(overflows::<W, false>(p, q));
        (settled, settled | all_if_wrapping)
    };
    // Done if the lowest unsettled bit is above all that are in doubt, and so in the common prefix.
    let unknown = W::branch(
        settled.wrapping_add(settled.one()).intersects(in_doubt),
        || unknown | look_closer(in_doubt.fill_down() & !settled),
        || unknown,
    );
    Tnum::masked(p.value.wrapping_mul(q.value), unknown)
}

/// Whether the greatest members, read as unsigned, may have a product that does not fit.
#[inline(always)]
fn overflows<W: BitVector, const HIGH_HALF: bool>(p: Tnum<W>, q: Tnum<W>) -> W::Bool {
    if HIGH_HALF {
        (p.value | q.value).has_sign()
    } else {
        !p.greatest().mul_high(q.greatest()).is_zero()
    }
}

/// Fixes the highest unknown bit of each operand in all four ways. If nothing overflows, the
/// products of each part share the prefix of its least and its greatest one.
///
/// Returns bits that vary, and the bits that stay open.
#[inline(always)]
fn split_at_top<W: BitVector>(p: Tnum<W>, q: Tnum<W>, open: W) -> (W, W) {
    let halves = |a: Tnum<W>| <[_; 2]>::from(a.split(a.mask.highest_one()));
    let first = p.value.wrapping_mul(q.value);
    let (mut within_parts, mut between_parts) = (first.zero(), first.zero());
    for p in halves(p) {
        for q in halves(q) {
            let least = p.value.wrapping_mul(q.value);
            within_parts = within_parts | (least ^ p.greatest().wrapping_mul(q.greatest()));
            between_parts = between_parts | (least ^ first);
        }
    }
    let shown = within_parts | between_parts;
    (shown, open & within_parts.fill_down() & !shown)
}

/// Bits that vary, among them all those of `open` that do. The grid itself showed none of `open`.
#[inline(always)]
fn decide<W: BitVector>(
    p: Tnum<W>,
    q: Tnum<W>,
    (rows, columns): (Sample<W>, Sample<W>),
    open: W,
) -> W {
    // Unknown bits above the highest open bit cannot change it.
    let (p_rest, q_rest) = (
        rows.rest & open.fill_down(),
        columns.rest & open.fill_down(),
    );
    let beyond_two = |rest: W| rest.without_lowest_one().without_lowest_one();
    let are_few = (beyond_two(p_rest) | beyond_two(q_rest)).is_zero()
        & W::Bool::from_bool(p.width() >= LEAST_WIDTH_TO_ENUMERATE);
    let first = p.value.wrapping_mul(q.value);
    W::branch(
        are_few,
        || other_grids((rows, columns), (p_rest, q_rest), first),
        || varying_bits(p, q, open),
    )
}

/// The changes of the grid under each other choice of the bits `p_rest` and `q_rest`.
#[inline(always)]
fn other_grids<W: BitVector>(
    (rows, columns): (Sample<W>, Sample<W>),
    (p_rest, q_rest): (W, W),
    first: W,
) -> W {
    let (_, _, unknown) = first.repeat_while(
        (p_rest, q_rest, first.zero()),
        |(p_flips, q_flips, _)| !(p_flips | q_flips).is_zero(),
        |(p_flips, q_flips, unknown)| {
            let grid = changes(rows.flipped(p_flips), columns.flipped(q_flips), first);
            // The two count down together, as the digits of one number.
            let borrow = first.one_if(q_flips.is_zero());
            (
                p_flips.wrapping_sub(borrow) & p_rest,
                q_flips.wrapping_sub(first.one()) & q_rest,
                unknown | grid,
            )
        },
    );
    unknown
}
