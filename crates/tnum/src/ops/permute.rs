//! Operators that pick each bit of the result from an operand: selecting, depositing and
//! extracting. A join of picked bits loses nothing, so one pass over the choices is optimal.

use super::paired::paired;
use crate::word::{AnyWord, BitVector, Choice};
use crate::{Tnum, Trit};

impl<W: AnyWord> Tnum<W> {
    /// `then` where the condition is true, `otherwise` where it is false, and their join where it
    /// is unknown.
    ///
    /// ```
    /// use tnum::{Relation, Tnum};
    /// let is_small = Tnum::<u8>::unknown().compare(Relation::Ult, Tnum::constant(10));
    /// let size = Tnum::select(is_small, Tnum::constant(4u8), Tnum::constant(12));
    /// assert_eq!(size.to_string(), "0b0000x100");
    /// ```
    #[doc(alias = "ite")]
    #[inline]
    pub fn select(condition: Trit, then: Self, otherwise: Self) -> Self {
        let (then, otherwise) = then.paired(otherwise);
        select(condition.to_tnum(then.value), then, otherwise)
    }
}

/// `then` where the condition is not 0.
#[inline(always)]
pub(crate) fn select<W: BitVector>(
    condition: Tnum<W>,
    then: Tnum<W>,
    otherwise: Tnum<W>,
) -> Tnum<W> {
    let if_possible = Tnum::choose(condition.greatest().is_zero(), otherwise, then);
    if_possible.join(Tnum::choose(condition.value.is_zero(), otherwise, then))
}

impl<W: BitVector> Tnum<W> {
    /// The lowest bits of `self`, moved in order to the places where `mask` is set, with zeros
    /// elsewhere: x86's `pdep`.
    ///
    /// ```
    /// let a: tnum::Tnum<u8> = "0b1x0".parse().unwrap();
    /// assert_eq!(a.deposit_bits(0b0101_0100.into()).to_string(), "0b010x0000");
    /// ```
    #[doc(alias("pdep", "expand"))]
    #[must_use]
    pub fn deposit_bits(self, mask: Self) -> Self {
        paired!(self, mask, |a, mask| deposit(a, mask))
    }

    /// The bits of `self` at the places where `mask` is set, moved in order to the bottom: x86's
    /// `pext`.
    #[doc(alias("pext", "compress"))]
    #[must_use]
    pub fn extract_bits(self, mask: Self) -> Self {
        paired!(self, mask, |a, mask| extract(a, mask))
    }
}

#[inline]
fn deposit<W: BitVector>(a: Tnum<W>, mask: Tnum<W>) -> Tnum<W> {
    let (_, _, deposited) = a.value.repeat_while(
        (mask.greatest(), a, Tnum::constant(a.value.zero())),
        |(places, ..)| !places.is_zero(),
        |(places, rest, deposited)| {
            let place = places.lowest_one();
            let bit = rest.map(|word| place.only_if(word.has_bit(0))) & mask;
            let used = rest.map(|word| word.shift_right(1));
            let rest = select(mask.map(|word| word & place), used, rest);
            (places ^ place, rest, deposited | bit)
        },
    );
    deposited
}

#[inline]
fn extract<W: BitVector>(a: Tnum<W>, mask: Tnum<W>) -> Tnum<W> {
    // The highest bit goes in first, and each later one pushes it up.
    let (a, mask) = (a.reverse_bits(), mask.reverse_bits());
    let (_, extracted) = a.value.repeat_while(
        (mask.greatest(), Tnum::constant(a.value.zero())),
        |(places, _)| !places.is_zero(),
        |(places, extracted)| {
            let place = places.lowest_one();
            let bit = a.map(|word| word.one_if(word.intersects(place)));
            let pushed = extracted.map(|word| word.shift_left(1)) | bit;
            let extracted = select(mask.map(|word| word & place), pushed, extracted);
            (places ^ place, extracted)
        },
    );
    extracted
}
