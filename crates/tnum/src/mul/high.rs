//! The high half of a product: the optimal multiplication at twice the width.

use super::tuned::tuned_mul;
use crate::Tnum;
use crate::ops::paired::paired;
use crate::partial::Partial;
use crate::word::{BitVector, Double};

impl<W: BitVector> Tnum<W> {
    /// The high half of the unsigned product at twice the width.
    #[doc(alias = "mulhu")]
    #[must_use]
    pub fn mul_high(self, rhs: Self) -> Self {
        paired!(self, rhs, |p, q| high_half(
            p.map(Double::zero_extended),
            q.map(Double::zero_extended)
        ))
    }

    /// The high half of the signed product at twice the width.
    #[doc(alias = "mulhs")]
    #[must_use]
    pub fn signed_mul_high(self, rhs: Self) -> Self {
        paired!(self, rhs, |p, q| signed_high(p, q))
    }
}

/// Sign extension would copy an unknown sign into bits that then seem independent, so each sign
/// is taken alone.
fn signed_high<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    let mut joined = Partial::empty(p.value);
    for (p_negative, q_negative) in [(false, false), (false, true), (true, false), (true, true)] {
        let p = p.with_bits(p.value.sign_bit(), p_negative);
        let q = q.with_bits(q.value.sign_bit(), q_negative);
        let extended = |half: Partial<W>| half.tnum().map(Double::sign_extended);
        let is_new = p.exists() & q.exists() & !joined.tnum().mask.equals(p.tnum().mask.ones());
        joined = W::branch(
            is_new,
            || joined.join(high_half(extended(p), extended(q))),
            || joined,
        );
    }
    joined.tnum()
}

fn high_half<W: BitVector>(p: Tnum<Double<W>>, q: Tnum<Double<W>>) -> Tnum<W> {
    tuned_mul::<_, true>(p, q).map(|product| product.high)
}
