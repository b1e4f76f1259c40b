//! Splitting signed operands by their signs, so that an operator can reason about magnitudes.

use crate::Tnum;
use crate::partial::Partial;
use crate::word::{BitVector, Condition};

/// A tnum whose members all have one sign. An unsigned one counts as not negative.
#[derive(Clone, Copy)]
pub(crate) struct OneSign<W: BitVector> {
    pub(crate) tnum: Tnum<W>,
    pub(crate) negative: W::Bool,
}

impl<W: BitVector> OneSign<W> {
    /// Where the tnum is `signed`, its sign bit must be known.
    #[inline(always)]
    pub(crate) fn new(tnum: Tnum<W>, signed: bool) -> Self {
        let negative = W::Bool::from_bool(signed) & tnum.value.has_sign();
        Self { tnum, negative }
    }

    /// Some of the members.
    #[inline(always)]
    pub(crate) fn with(self, tnum: Tnum<W>) -> Self {
        Self { tnum, ..self }
    }

    #[inline(always)]
    pub(crate) fn magnitudes(self) -> Magnitudes<W> {
        let (least, greatest) = (self.tnum.least(), self.tnum.greatest());
        Magnitudes {
            low: W::select(self.negative, greatest.wrapping_neg(), least),
            high: W::select(self.negative, least.wrapping_neg(), greatest),
        }
    }

    /// The same, with 0 left out.
    #[inline(always)]
    pub(crate) fn nonzero_magnitudes(self) -> Magnitudes<W> {
        let Magnitudes { low, high } = self.magnitudes();
        let low = W::select(low.is_zero(), self.tnum.mask.lowest_one(), low);
        Magnitudes { low, high }
    }

    /// The members whose magnitude is `limit` or less.
    #[inline(always)]
    pub(crate) fn up_to(self, limit: W) -> Partial<W> {
        // The complement of a negative number is its magnitude less one.
        let offset = limit.one_if(self.negative);
        (self.tnum.complemented_if(self.negative))
            .at_most(limit.wrapping_sub(offset))
            .only_if(!limit.less_than(offset))
            .complemented_if(self.negative)
    }
}

/// The least and the greatest magnitude.
#[derive(Clone, Copy)]
pub(crate) struct Magnitudes<W> {
    pub(crate) low: W,
    pub(crate) high: W,
}

impl<W: BitVector> Magnitudes<W> {
    /// The numbers of these magnitudes and this sign that `known` holds.
    #[inline(always)]
    pub(crate) fn restrict(self, known: Tnum<W>, negative: W::Bool) -> Partial<W> {
        // 0 shares no prefix with the negative numbers, so it is taken apart.
        let zero = Tnum::constant(self.low.zero());
        let has_zero_apart = negative & self.low.is_zero();
        let nearest = self.low | self.low.one_if(has_zero_apart);
        let others = Tnum::between(nearest.negated_if(negative), self.high.negated_if(negative));
        (known.intersection(others))
            .only_if(!(negative & self.high.is_zero()))
            .join(zero.only_if(has_zero_apart & known.value.is_zero()))
    }
}

/// Folds over the pairs of signs that the operands can have: one, two or four.
#[inline(always)]
pub(crate) fn fold_signs<W: BitVector, T>(
    (a, b): (Tnum<W>, Tnum<W>),
    signed: bool,
    mut state: T,
    step: impl Fn(T, OneSign<W>, OneSign<W>) -> T,
) -> T {
    let sign_bit = a.value.sign_bit().only_if(W::Bool::from_bool(signed));
    let (a_sign, b_sign) = (a.mask & sign_bit, b.mask & sign_bit);
    let half = |tnum: Tnum<W>, sign: W, set: bool| {
        let (cleared, with_sign) = tnum.split(sign);
        OneSign::new(if set { with_sign } else { cleared }, signed)
    };
    let halves = |sign: W| {
        if !signed || sign.is_zero().decided() == Some(true) {
            &[false][..]
        } else {
            &[false, true]
        }
    };
    // On terms a known sign is visited twice, which changes nothing.
    for &set_b in halves(b_sign) {
        for &set_a in halves(a_sign) {
            state = step(state, half(a, a_sign, set_a), half(b, b_sign, set_b));
        }
    }
    state
}
