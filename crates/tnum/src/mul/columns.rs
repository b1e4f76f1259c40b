//! The test of `plain_mul` for single bits, with the shortcuts that numbers allow.

use crate::Tnum;
use crate::word::Number;

/// Steps of each operand between two looks at whether a walk is over. A spare step costs less
/// than a mispredicted exit.
const STEPS_PER_ROUND: usize = 4;

/// The product, given that the bits `unknown` are so, and that all others but `open` are known.
#[inline(never)]
pub(super) fn settle_open_bits<W: Number>(
    p: Tnum<W>,
    q: Tnum<W>,
    mut unknown: W,
    mut open: W,
) -> Tnum<W> {
    let (p_reversed, q_reversed) = (p.map(W::reversed), q.map(W::reversed));
    let mut above_known = open.zero();
    while !open.is_zero() {
        let (bit, k) = (open.lowest_one(), open.lowest_position());
        let (p, q) = (Side::new(p, q_reversed, k), Side::new(q, p_reversed, k));
        // From a known bit to the next, `G` halves and gains the difference of the two columns'
        // sums. Where no unknown bit counts differently in them, it stays constant.
        let stays_known =
            bit.equals(above_known) && (p.tnum.mask & p.uneven | q.tnum.mask & q.uneven).is_zero();
        if !stays_known {
            unknown = unknown | changes(p, q, bit);
        }
        above_known = (bit & !unknown).shift_left(1);
        open = (open ^ bit) & !unknown;
    }
    Tnum::masked(p.value.wrapping_mul(q.value), unknown)
}

/// One operand, as column `k` sees it.
#[derive(Clone, Copy)]
struct Side<W> {
    /// Without the unknown bits above `k`, which do not matter.
    tnum: Tnum<W>,
    /// The other operand, mirrored.
    facing: Tnum<W>,
    /// The positions that may meet different bits in column `k` and in the column below.
    uneven: W,
}

impl<W: Number> Side<W> {
    #[inline(always)]
    fn new(tnum: Tnum<W>, other_reversed: Tnum<W>, k: u32) -> Self {
        let mirror = |word: W| word.shift_right(word.short_count(tnum.width() - 1 - k));
        let facing = other_reversed.map(mirror);
        let mask = tnum.mask & mirror(tnum.mask.ones());
        Self {
            tnum: Tnum { mask, ..tnum },
            facing,
            uneven: (facing.value ^ facing.value.shift_right(1))
                | facing.mask
                | facing.mask.shift_right(1),
        }
    }

    #[inline(always)]
    fn pairs(self) -> W {
        self.tnum.mask & self.facing.mask
    }

    /// With the pair's bit at 0: the member with the least `G`, and the one with the greatest.
    #[inline(always)]
    fn corners(self) -> (W, W) {
        let Self { tnum, facing, .. } = self;
        (
            tnum.value | (tnum.mask & facing.value),
            tnum.value | (tnum.mask & facing.zeros()),
        )
    }

    /// The bits that must be flipped one at a time. Those below the first uneven position meet a
    /// run of equal bits, so together they move `G` by at most 1, and flip in one step.
    #[inline(always)]
    fn single_steps(self) -> W {
        self.tnum.mask & !(self.facing.mask | self.uneven.below_lowest_one())
    }
}

/// Unknown bits of the product, `bit` among them if it is unknown.
///
/// The pair does not change which way the other bits move `G`, so one walk serves. At its ends,
/// setting both of the pair's bits can only add a lower `G`, and setting one a higher.
#[inline(always)]
fn changes<W: Number>(p: Side<W>, q: Side<W>, bit: W) -> W {
    let first = p.tnum.value.wrapping_mul(q.tnum.value);
    let change = |x: W, y: W| x.wrapping_mul(y) ^ first;
    let ((x_low, x_high), (y_low, y_high)) = (p.corners(), q.corners());
    let (mut x_left, mut y_left) = (p.single_steps(), q.single_steps());
    let mut changed = bit.only_if(!p.pairs().without_lowest_one().is_zero())
        | change(x_low | p.pairs(), y_low | q.pairs())
        | change(x_high | p.pairs(), y_high)
        | change(x_high, y_high | q.pairs())
        | change(x_low, y_low)
        | change(x_high ^ x_left, y_low);
    let mut y = y_high ^ y_left;
    changed = changed | change(x_high ^ x_left, y);
    loop {
        for _ in 0..STEPS_PER_ROUND {
            x_left = x_left.without_lowest_one();
            changed = changed | change(x_high ^ x_left, y);
            y_left = y_left.without_lowest_one();
            y = y_high ^ y_left;
            changed = changed | change(x_high ^ x_left, y);
        }
        if (x_left | y_left)
            .only_if(!changed.intersects(bit))
            .is_zero()
        {
            return changed;
        }
    }
}
