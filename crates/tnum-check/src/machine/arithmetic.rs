//! C's operators on words, with the conditions under which C leaves them undefined.

use tnum::internal::BitVector;

use super::word::Word;
use crate::program::{Binary, Comparison, FaultKind, Integer, Unary};

pub(super) fn unary<W: Word>(op: Unary, a: W) -> W {
    match op {
        Unary::Complement => !a,
        Unary::Population => a.population(),
        Unary::SwapBytes => a.bytes_swapped(),
        Unary::LeadingZeros => zeros_before_one(a, (0..a.bit_width()).rev()),
        Unary::TrailingZeros => trailing_zeros(a),
    }
}

/// The width, for 0.
pub(crate) fn trailing_zeros<W: BitVector>(a: W) -> W {
    zeros_before_one(a, 0..a.bit_width())
}

/// A chain of choices between constants, which a solver finds easier than a count by adders.
fn zeros_before_one<W: BitVector>(
    a: W,
    order: impl DoubleEndedIterator<Item = u32> + ExactSizeIterator,
) -> W {
    let width = a.literal(a.bit_width().into());
    order
        .enumerate()
        .rev()
        .fold(width, |later, (count, index)| {
            W::select(a.has_bit(index), a.literal(count as u128), later)
        })
}

pub(super) fn compare<W: Word>(comparison: Comparison, a: W, b: W) -> W::Bool {
    match comparison {
        Comparison::Equal => a.equals(b),
        Comparison::Less => a.less_than(b),
        Comparison::SignedLess => a.signed_less_than(b),
    }
}

/// Tells `undefined` of each way in which the result may be undefined.
pub(super) fn binary<W: Word>(
    op: Binary,
    integer: Integer,
    [a, b]: [W; 2],
    mut undefined: impl FnMut(FaultKind, W::Bool),
) -> W {
    let result = match op {
        Binary::And => return a & b,
        Binary::Or => return a | b,
        Binary::Xor => return a ^ b,
        Binary::ShiftLeft | Binary::ShiftRight => return shift(op, integer, [a, b], undefined),
        Binary::Divide | Binary::Remainder => return divide(op, integer, [a, b], undefined),
        Binary::Add => a.wrapping_add(b),
        Binary::Subtract => a.wrapping_sub(b),
        Binary::Multiply => a.wrapping_mul(b),
    };
    if integer.is_signed {
        let overflows = match op {
            Binary::Add => ((a ^ result) & (b ^ result)).has_sign(),
            Binary::Subtract => ((a ^ b) & (a ^ result)).has_sign(),
            _ => !signed_high_product(a, b).equals(result.shift_right_signed(integer.bits - 1)),
        };
        undefined(FaultKind::SignedOverflow, overflows);
    }
    result
}

fn signed_high_product<W: Word>(a: W, b: W) -> W {
    let bits = a.bit_width();
    if bits <= 64 {
        let product = a
            .resize(2 * bits, true)
            .wrapping_mul(b.resize(2 * bits, true));
        return product.shift_right(bits).resize(bits, false);
    }
    let correction = b
        .only_if(a.has_sign())
        .wrapping_add(a.only_if(b.has_sign()));
    a.mul_high(b).wrapping_sub(correction)
}

fn shift<W: Word>(
    op: Binary,
    integer: Integer,
    [a, count]: [W; 2],
    mut undefined: impl FnMut(FaultKind, W::Bool),
) -> W {
    // A negative count is a large one when read as unsigned.
    let is_in_range = count.less_than(count.literal(integer.bits.into()));
    undefined(FaultKind::ShiftCount(integer.bits), !is_in_range);
    let count = count.resize(integer.bits, false) & a.literal((integer.bits - 1).into());
    if op == Binary::ShiftRight {
        return match integer.is_signed {
            true => a.shift_right_signed_by(count),
            false => a.shift_right_by(count),
        };
    }
    if integer.is_signed {
        let greatest = (!a.sign_bit()).shift_right_by(count);
        undefined(FaultKind::SignedShift, greatest.less_than(a));
    }
    a.shift_left_by(count)
}

fn divide<W: Word>(
    op: Binary,
    integer: Integer,
    [a, b]: [W; 2],
    mut undefined: impl FnMut(FaultKind, W::Bool),
) -> W {
    undefined(FaultKind::DivisionByZero, b.is_zero());
    let is_negative = |word: W| W::truth(integer.is_signed) & word.has_sign();
    let magnitude = |word: W| word.negated_if(is_negative(word));
    undefined(
        FaultKind::SignedOverflow,
        is_negative(a) & a.equals(a.sign_bit()) & b.equals(b.ones()),
    );
    if op == Binary::Divide {
        (magnitude(a).quotient(magnitude(b))).negated_if(is_negative(a) ^ is_negative(b))
    } else {
        (magnitude(a).remainder(magnitude(b))).negated_if(is_negative(a))
    }
}
