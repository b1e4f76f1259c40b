//! The high half of a product: the optimal multiplication at twice the width.

use super::plain::plain_mul;
use super::tuned::tuned_mul;
use crate::Tnum;
use crate::partial::Partial;
use crate::word::{AnyWord, BitVector, Double};

impl<W: AnyWord> Tnum<W> {
    /// The high half of the unsigned product at twice the width.
    #[doc(alias = "mulhu")]
    #[must_use]
    pub fn mul_high(self, rhs: Self) -> Self {
        let (p, q) = self.paired(rhs);
        tuned_high(p.map(Double::zero_extended), q.map(Double::zero_extended))
    }

    /// The high half of the signed product at twice the width.
    #[doc(alias = "mulhs")]
    #[must_use]
    pub fn signed_mul_high(self, rhs: Self) -> Self {
        let (p, q) = self.paired(rhs);
        signed_high(p, q, tuned_high)
    }
}

pub(crate) fn plain_mulhu<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    plain_high(p.map(Double::zero_extended), q.map(Double::zero_extended))
}

pub(crate) fn plain_mulhs<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    signed_high(p, q, plain_high)
}

/// Sign extension would copy an unknown sign into bits that then seem independent, so each sign
/// is taken alone.
fn signed_high<W: BitVector>(
    p: Tnum<W>,
    q: Tnum<W>,
    high: impl Fn(Tnum<Double<W>>, Tnum<Double<W>>) -> Tnum<W>,
) -> Tnum<W> {
    let mut joined = Partial::empty(p.value);
    for (p_negative, q_negative) in [(false, false), (false, true), (true, false), (true, true)] {
        let p = p.with_bits(p.value.sign_bit(), p_negative);
        let q = q.with_bits(q.value.sign_bit(), q_negative);
        let extended = |half: Partial<W>| half.tnum().map(Double::sign_extended);
        let is_new = p.exists() & q.exists() & !joined.tnum().mask.equals(p.tnum().mask.ones());
        joined = W::branch(
            is_new,
            || joined.join(high(extended(p), extended(q))),
            || joined,
        );
    }
    joined.tnum()
}

fn plain_high<W: BitVector>(p: Tnum<Double<W>>, q: Tnum<Double<W>>) -> Tnum<W> {
    plain_mul(p, q).map(|product| product.high)
}

fn tuned_high<W: AnyWord>(p: Tnum<Double<W>>, q: Tnum<Double<W>>) -> Tnum<W> {
    tuned_mul::<_, true>(p, q).map(|product| product.high)
}
