//! Branch and bound over the unknown bits of a division's operands.

use super::bound::Bounds;
use super::{Quadrant, nonzero};
use crate::Tnum;
use crate::partial::Partial;
use crate::word::BitVector;

/// How many unknown bits a path may fix. It bounds the time: 31 boxes for each pair of signs.
const DEPTH: u32 = 4;

impl Quadrant {
    /// Adds the results for these operands to `found`.
    pub(super) fn search<W: BitVector>(
        self,
        a: Tnum<W>,
        b: Tnum<W>,
        found: Partial<W>,
    ) -> Partial<W> {
        self.visit(a, b, found, Tnum::any_of(a.mask.ones()).into(), DEPTH)
    }

    fn visit<W: BitVector>(
        self,
        a: Tnum<W>,
        b: Tnum<W>,
        found: Partial<W>,
        outer_limit: Partial<W>,
        depth: u32,
    ) -> Partial<W> {
        let Bounds { reached, limit } = self.bounds(a, b);
        let (found, limit) = (found.join(reached), limit.meet(outer_limit));
        if depth == 0 {
            return found.join(limit);
        }
        let visit_half = |found: Partial<W>, (a, b): (Tnum<W>, Tnum<W>)| {
            let b = nonzero(b).tnum();
            let deeper = || self.visit(a, b, found, limit, depth - 1);
            W::branch(limit.is_within(found), || found, deeper)
        };
        let (a_bit, b_bit) = (a.mask.highest_one(), b.mask.highest_one());
        let splits_a = b_bit.less_than(a_bit);
        let (a_low, a_high) = a.split(a_bit.only_if(splits_a));
        let (b_low, b_high) = b.split(b_bit.only_if(!splits_a));
        [(a_low, b_low), (a_high, b_high)]
            .into_iter()
            .fold(found, visit_half)
    }
}
