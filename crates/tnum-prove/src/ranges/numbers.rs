//! Between constant terms and the public types, so that a proof's function can be held against
//! the one that users call, and a counterexample shown.

use fastrand::Rng;
use tnum::internal::BitVector;
use tnum::internal::ranges::{self, Gap, Parts, Ranges, State, unchecked_tnum};
use tnum::{DynWord, Tnum, Width, Word};
use tnum_solver::Term;

use super::sets::{Register, Scalar};

pub(super) fn as_number(word: Term) -> Option<DynWord> {
    Some(DynWord::wrapping(
        word.as_constant()?,
        Width::new(word.width())?,
    ))
}

pub(super) fn as_term(word: impl Word) -> Term {
    Term::constant(word.into(), word.bit_width())
}

pub(super) fn as_numbers(tnum: Tnum<Term>) -> Option<Tnum<DynWord>> {
    Tnum::new(as_number(tnum.value())?, as_number(tnum.mask())?)
}

pub(super) fn as_terms<W: Word>(tnum: Tnum<W>) -> Tnum<Term> {
    unchecked_tnum(as_term(tnum.value()), as_term(tnum.mask()))
}

pub(super) fn scalar_as_terms<W: Word>(a: tnum::Scalar<W>) -> Scalar {
    Ranges {
        tnum: as_terms(a.tnum()),
        least: as_term(a.least()),
        greatest: as_term(a.greatest()),
        signed_least: as_term(a.signed_least()),
        signed_greatest: as_term(a.signed_greatest()),
    }
}

pub(super) fn register_as_terms(a: tnum::Register) -> Register {
    let (whole, low) = (scalar_as_terms(a.whole()), scalar_as_terms(a.low()));
    let gap = ranges::gap_of(a);
    State {
        parts: Parts { whole, low },
        gap: Gap {
            below: as_term(gap.below),
            above: as_term(gap.above),
        },
    }
}

/// Small, near a power of two or anything; and of either sign.
pub(super) fn random_number(rng: &mut Rng, width: u32) -> u128 {
    let position = rng.u32(..width);
    let number = match rng.u8(..3) {
        0 => rng.u128(..100),
        1 => (1u128 << position).wrapping_add(rng.u128(..4)),
        _ => rng.u128(..) >> (127 - position),
    };
    (if rng.u8(..4) == 0 { !number } else { number }) & (u128::MAX >> (128 - width))
}
