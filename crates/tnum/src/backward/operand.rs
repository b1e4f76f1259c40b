//! Narrowing one operand, on any word.

use crate::Tnum;
use crate::mul::inverse;
use crate::ops::rotate::join_over_wrapped_counts;
use crate::ops::shift::Shift;
use crate::partial::Partial;
use crate::word::BitVector;

/// The bits that can be 0, and the bits that can be 1.
type Possible<W> = [W; 2];

fn possible<W: BitVector>(tnum: Tnum<W>) -> Possible<W> {
    [!tnum.value, tnum.greatest()]
}

/// Narrows all three of `a + b = sum`.
///
/// Each column is a full adder, and shares one carry with the next. In such a chain, a value that
/// fits its own column once the carries have settled is part of a whole solution.
pub(crate) fn adder<W: BitVector>(tnums: [Tnum<W>; 3]) -> [Partial<W>; 3] {
    let [a, b, sum] = tnums.map(possible);
    let (zero, one, ones) = (a[0].zero(), a[0].one(), a[0].ones());
    // For the operands, the sum, the carry in and the carry out: what some row of the truth
    // table still allows.
    let supported = |(no_carry, carry): (W, W)| {
        let carry_in = [no_carry, carry];
        let carry_out = carry_in.map(|bits| bits.shift_right(1) | bits.sign_bit());
        let mut support = [[zero; 2]; 5];
        for inputs in 0..8 {
            let (x, y, c) = (inputs & 1, inputs >> 1 & 1, inputs >> 2);
            let (s, d) = ((x + y + c) % 2, (x + y + c) / 2);
            let columns = a[x] & b[y] & sum[s] & carry_in[c] & carry_out[d];
            for (bits, value) in support.iter_mut().zip([x, y, s, c, d]) {
                bits[value] = bits[value] | columns;
            }
        }
        support
    };
    let settle = |carries: (W, W)| {
        let [.., carry_in, carry_out] = supported(carries);
        let both_sides = |value: usize| carry_in[value] & (carry_out[value].shift_left(1) | one);
        (both_sides(0), both_sides(1))
    };
    let first = (ones, !one);
    let (_, carries) = one.repeat_while(
        (first, settle(first)),
        |(old, new)| !((old.0 ^ new.0) | (old.1 ^ new.1)).is_zero(),
        |(_, new)| (new, settle(new)),
    );
    let [a, b, sum, ..] = supported(carries);
    [a, b, sum].map(|[zeros, ones]| Partial::from_possible(zeros, ones))
}

pub(crate) fn of_and<W: BitVector>(a: Tnum<W>, b: Tnum<W>, result: Tnum<W>) -> Partial<W> {
    let ([b_zero, b_one], [zero, one]) = (possible(b), possible(result));
    Partial::from_possible(zero, (b_zero & zero) | (b_one & one)).meet(a)
}

pub(crate) fn of_or<W: BitVector>(a: Tnum<W>, b: Tnum<W>, result: Tnum<W>) -> Partial<W> {
    of_and(!a, !b, !result).and_then(|a| !a)
}

pub(crate) fn of_xor<W: BitVector>(a: Tnum<W>, b: Tnum<W>, result: Tnum<W>) -> Partial<W> {
    a.intersection(b ^ result)
}

/// The count must be less than the width.
pub(crate) fn of_shift<W: BitVector>(
    shift: Shift,
    a: Tnum<W>,
    count: u32,
    result: Tnum<W>,
) -> Partial<W> {
    let (low, high) = (a.mask.low_bits(count), !a.mask.ones().shift_right(count));
    let undo_right = |result: Tnum<W>| (result << count) | Tnum::any_of(low);
    let undone = match shift {
        Shift::Left => {
            (result.with_bits(low, false)).and_then(|result| (result >> count) | Tnum::any_of(high))
        }
        Shift::Right => result.with_bits(high, false).and_then(undo_right),
        Shift::RightSigned => {
            let signs = high.sign_bit().shift_right_signed(count);
            (result
                .with_bits(signs, false)
                .join(result.with_bits(signs, true)))
            .and_then(undo_right)
        }
    };
    undone.meet(a)
}

/// [`of_shift`] for a count that is itself a tnum.
pub(crate) fn of_shift_by_tnum<W: BitVector>(
    shift: Shift,
    a: Tnum<W>,
    count: Tnum<W>,
    result: Tnum<W>,
) -> Partial<W> {
    join_over_wrapped_counts(count, a.value, |count| of_shift(shift, a, count, result))
}

/// Learns nothing unless the factor is a constant.
pub(crate) fn of_mul<W: BitVector>(a: Tnum<W>, factor: Tnum<W>, product: Tnum<W>) -> Partial<W> {
    // The factor's power of two is a shift, and its odd part has an inverse.
    let power = factor.value.lowest_one();
    let undo = |product: Tnum<W>| {
        let shifted = product.map(|word| word.quotient(power));
        let low_bits = shifted * Tnum::constant(inverse(factor.value.quotient(power)));
        Tnum::masked(
            low_bits.value,
            low_bits.mask | !power.ones().quotient(power),
        )
    };
    let narrowed = || {
        product
            .with_bits(power.below_lowest_one(), false)
            .and_then(undo)
            .meet(a)
    };
    W::branch(factor.mask.is_zero(), narrowed, || a.into())
}
