//! The optimal quotient by a constant.
//!
//! The argument for multiplication carries over. With the signs fixed, bit `k` of `a / d` is the
//! parity of `floor(F / M)`, where `M = |d| * 2^k` and `F` is linear in the bits of `a`. Modulo
//! `2M`, setting a bit moves `F` by at most `M`: down where bit `k` of that bit's own quotient is
//! set, else up. So walking up by the one kind and down by the other shows any change.

use crate::ops::signs::OneSign;
use crate::word::BitVector;
use crate::{Tnum, concrete};

/// The magnitude of the constant `b` must be a power of two.
#[inline]
pub(super) fn by_power_of_two<W: BitVector>(a: OneSign<W>, b: OneSign<W>) -> Tnum<W> {
    let power = b.tnum.value.lowest_one();
    let count = concrete::wrap_count(concrete::ctz(power));
    // A shift rounds down, so a negative quotient gets `power - 1` added first. To divide by a
    // negative number, `a` is negated: complemented, and 1 added.
    let is_negative = a.negative ^ b.negative;
    let addend =
        (power.below_lowest_one().only_if(is_negative)).wrapping_add(power.one_if(b.negative));
    let rounded = a.tnum.complemented_if(b.negative) + Tnum::constant(addend);
    rounded.map(|word| {
        W::select(
            is_negative,
            word.shift_right_signed_by(count),
            word.shift_right_by(count),
        )
    })
}

/// The quotient by the constant `b`, which is not 0. The bits `unknown` are not looked at, and
/// come out unknown.
pub(super) fn by_constant<W: BitVector>(a: OneSign<W>, b: OneSign<W>, unknown: W) -> Tnum<W> {
    let divisor = b.tnum.value.negated_if(b.negative);
    W::branch(
        divisor.without_lowest_one().is_zero(),
        || by_power_of_two(a, b),
        || by_walking(a, b, unknown),
    )
}

fn by_walking<W: BitVector>(a: OneSign<W>, b: OneSign<W>, unknown: W) -> Tnum<W> {
    let divisor = b.tnum.value.negated_if(b.negative);
    let divide = |member: W| {
        (member.negated_if(a.negative).quotient(divisor)).negated_if(a.negative ^ b.negative)
    };
    // What setting `bit` adds to the quotient, rounded down.
    let stride = |bit: W| {
        let quotient = bit.wrapping_sub(bit.one_if(b.negative)).quotient(divisor);
        W::select(b.negative, !quotient, quotient)
    };
    let Tnum { value, mask } = a.tnum;
    let first = divide(value);
    let walk = |target: W, changed: W| {
        let (_, _, changed) = target.repeat_while(
            (mask, (value, value), changed),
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
    let across = first ^ divide(value | mask);
    // Neighbouring members are at most `gap` apart. Shifted right far enough, their quotients
    // differ by 1 at most, so they take every value between the extremes.
    let gap = mask.highest_one().shift_left(1).wrapping_sub(mask);
    let skipped = gap.wrapping_sub(gap.one()).quotient(divisor).fill_down();
    let changed = across | unknown | (across.fill_down() & !skipped);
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
