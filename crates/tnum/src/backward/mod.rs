//! Backward operators: given what is known of a result, narrow the operands.
//!
//! Each takes the operands and the result, and returns the narrowed operands, or `None` where no
//! members give such a result. All are optimal but [`mul`]. For comparisons, see
//! [`Tnum::assume`].
//!
//! ```
//! use tnum::{Tnum, backward};
//!
//! // If `address + 3` is a multiple of 8, the address ends in 101.
//! let aligned = Tnum::<u8>::unknown() << 3;
//! let (address, _) = backward::add(Tnum::unknown(), Tnum::constant(3), aligned).unwrap();
//! assert_eq!(address.to_string(), "0bxxxxx101");
//! ```

pub(crate) mod operand;

use crate::ops::shift::Shift;
use crate::partial::Partial;
use crate::{AnyWord, Tnum};

/// Narrows `a` and `b`, given `a + b`.
pub fn add<W: AnyWord>(a: Tnum<W>, b: Tnum<W>, sum: Tnum<W>) -> Option<(Tnum<W>, Tnum<W>)> {
    let [a, b, _] = operand::adder(Tnum::alike([a, b, sum]));
    a.into_option().zip(b.into_option())
}

/// Narrows `a` and `b`, given `a - b`.
pub fn sub<W: AnyWord>(a: Tnum<W>, b: Tnum<W>, difference: Tnum<W>) -> Option<(Tnum<W>, Tnum<W>)> {
    let [_, b, a] = operand::adder(Tnum::alike([difference, b, a]));
    a.into_option().zip(b.into_option())
}

/// Narrows `a` and `b`, given `a & b`.
pub fn and<W: AnyWord>(a: Tnum<W>, b: Tnum<W>, result: Tnum<W>) -> Option<(Tnum<W>, Tnum<W>)> {
    both(operand::of_and, [a, b, result])
}

/// Narrows `a` and `b`, given `a | b`.
pub fn or<W: AnyWord>(a: Tnum<W>, b: Tnum<W>, result: Tnum<W>) -> Option<(Tnum<W>, Tnum<W>)> {
    both(operand::of_or, [a, b, result])
}

/// Narrows `a` and `b`, given `a ^ b`.
pub fn xor<W: AnyWord>(a: Tnum<W>, b: Tnum<W>, result: Tnum<W>) -> Option<(Tnum<W>, Tnum<W>)> {
    both(operand::of_xor, [a, b, result])
}

/// Narrows `a`, given `a << count`. The count is taken modulo the width.
pub fn shl<W: AnyWord>(a: Tnum<W>, count: u32, result: Tnum<W>) -> Option<Tnum<W>> {
    shift(Shift::Left, a, count, result)
}

/// Narrows `a`, given `a >> count`. The count is taken modulo the width.
pub fn shr<W: AnyWord>(a: Tnum<W>, count: u32, result: Tnum<W>) -> Option<Tnum<W>> {
    shift(Shift::Right, a, count, result)
}

/// Narrows `a`, given `a.signed_shr_by(count)`.
pub fn signed_shr<W: AnyWord>(a: Tnum<W>, count: u32, result: Tnum<W>) -> Option<Tnum<W>> {
    shift(Shift::RightSigned, a, count, result)
}

/// Narrows `a`, given `a * factor`, for an odd or even factor.
///
/// Optimal where nothing is known of `a` or the product is a constant. Otherwise it is sound,
/// and may return `Some` where no member fits.
pub fn mul<W: AnyWord>(a: Tnum<W>, factor: W, product: Tnum<W>) -> Option<Tnum<W>> {
    let [a, factor, product] = Tnum::alike([a, Tnum::constant(factor), product]);
    operand::of_mul(a, factor, product).into_option()
}

fn shift<W: AnyWord>(shift: Shift, a: Tnum<W>, count: u32, result: Tnum<W>) -> Option<Tnum<W>> {
    let (a, result) = a.paired(result);
    operand::of_shift(shift, a, count % a.width(), result).into_option()
}

/// Both operands of a commutative operator.
fn both<W: AnyWord>(
    narrow: impl Fn(Tnum<W>, Tnum<W>, Tnum<W>) -> Partial<W>,
    tnums: [Tnum<W>; 3],
) -> Option<(Tnum<W>, Tnum<W>)> {
    let [a, b, result] = Tnum::alike(tnums);
    Some((
        narrow(a, b, result).into_option()?,
        narrow(b, a, result).tnum(),
    ))
}
