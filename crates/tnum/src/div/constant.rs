//! The optimal quotient by a constant.
//!
//! The argument for multiplication carries over. With the signs fixed, bit `k` of `a / d` is the
//! parity of `floor(F / M)`, where `M = |d| * 2^k` and `F` is linear in the bits of `a`. Modulo
//! `2M`, setting a bit moves `F` by at most `M`: down where bit `k` of that bit's own quotient is
//! set, else up. So walking up by the one kind and down by the other shows any change.

use super::{Quadrant, signed};
use crate::word::BitVector;
use crate::{Tnum, concrete};

/// Choices of the unknown bits to try first: each quotient settles about half of the open bits.
const FILLS: [u128; 6] = {
    let [bits, pairs, nibbles] = [u128::MAX / 3, u128::MAX / 5, u128::MAX / 17];
    [bits, pairs, nibbles, !bits, !pairs, !nibbles]
};

impl Quadrant {
    /// `divisor` must not be 0.
    pub(super) fn by_constant<W: BitVector>(self, a: Tnum<W>, divisor: W) -> Tnum<W> {
        let magnitude = signed(divisor, self.b_negative);
        W::branch(
            magnitude.without_lowest_one().is_zero(),
            || self.by_power_of_two(a, magnitude),
            || self.by_walking(a, magnitude),
        )
    }

    #[inline]
    pub(super) fn by_power_of_two<W: BitVector>(self, a: Tnum<W>, power: W) -> Tnum<W> {
        let count = concrete::wrap_count(concrete::ctz(power));
        let shifted = |a: Tnum<W>| a.map(|word| word.shift_right_by(count));
        let shifted_signed = |a: Tnum<W>| a.map(|word| word.shift_right_signed_by(count));
        // A shift rounds down, so a negative quotient gets `power - 1` added first.
        match (self.a_negative, self.b_negative) {
            (false, false) => shifted(a),
            (true, true) => shifted(-a),
            (true, false) => shifted_signed(a + Tnum::constant(power.below_lowest_one())),
            (false, true) => shifted_signed(!a + Tnum::constant(power)),
        }
    }

    fn by_walking<W: BitVector>(self, a: Tnum<W>, magnitude: W) -> Tnum<W> {
        let divide = |member: W| {
            let quotient = signed(member, self.a_negative).quotient(magnitude);
            signed(quotient, self.quotient_is_negative())
        };
        // What setting `bit` adds to the quotient, rounded down.
        let stride = |bit: W| {
            if self.b_negative {
                !bit.below_lowest_one().quotient(magnitude)
            } else {
                bit.quotient(magnitude)
            }
        };
        let first = divide(a.least());
        let walk = |target: W, changed: W| {
            let (_, _, changed) = target.repeat_while(
                (a.mask, (a.value, a.value), changed),
                |(rest, _, changed)| !rest.is_zero() & !changed.intersects(target),
                |(rest, (up, down), changed)| {
                    let bit = rest.lowest_one();
                    let lowers = stride(bit).intersects(target);
                    let (up, down) = (up | bit.only_if(!lowers), down | bit.only_if(lowers));
                    let moved = divide(W::select(lowers, down, up));
                    (rest ^ bit, (up, down), changed | (moved ^ first))
                },
            );
            changed
        };
        // The quotient is monotone, so the common prefix of its extremes is known.
        let across = first ^ divide(a.greatest());
        let changed = FILLS.into_iter().fold(across, |changed, fill| {
            changed | (first ^ divide(a.value | (a.mask & first.literal(fill))))
        });
        let (_, changed) = first.repeat_while(
            (across.fill_down() & !changed, changed),
            |(open, _)| !open.is_zero(),
            |(open, changed)| {
                let changed = walk(open.lowest_one(), changed);
                (open.without_lowest_one() & !changed, changed)
            },
        );
        Tnum::masked(first, changed)
    }
}
