//! Branches, joins, and the split of a scalar into halves.

use tnum::Tnum;
use tnum::internal::ranges::{Half, Join, Maybe, Ranges};
use tnum::internal::{BitVector, Choice};
use tnum_solver::Term;

use crate::ranges::concrete::Members;
use crate::ranges::lemma::{Proof, Statement};
use crate::ranges::sets::{Scalar, Set, is_along, is_between};

pub(crate) type Partial = Maybe<Term, Scalar>;

/// `W::branch`.
pub(crate) fn branch<R: Set + Choice<Term>>(
    p: &Proof,
    condition: Term,
    then: R,
    otherwise: R,
    z: Term,
) -> R {
    p.lemma(
        "branch",
        (condition, then, otherwise, z),
        |p, (c, a, b, z)| {
            p.either_way(c);
            let given = Term::select(c, p.valid(a), p.valid(b));
            p.sound(
                R::choose(c, a, b),
                given,
                Term::select(c, p.has(a, z), p.has(b, z)),
                z,
            )
        },
    )
}

/// A set whose join has a lemma.
pub(crate) trait Joined: Set + Join<Term> {
    /// Uses the lemmas that the one about `self.join(other)` follows from.
    fn join_parts(self, _p: &Proof, _other: Self, _z: Term) {}
}

impl Joined for Scalar {}

impl<T: Joined> Joined for Maybe<Term, T> {
    fn join_parts(self, p: &Proof, other: Self, z: Term) {
        let both = join_if(p, other.exists, self.value, other.value, z);
        branch(p, self.exists, Self::some(both), other, z);
    }
}

pub(crate) fn join<R: Joined>(p: &Proof, a: R, b: R, z: Term) -> R {
    p.lemma("join", (a, b, z), |p, (a, b, z)| {
        p.by(|| {
            a.join_parts(p, b, z);
        });
        p.sound(
            a.join(b),
            p.valid(a) & p.valid(b),
            p.has(a, z) | p.has(b, z),
            z,
        )
    })
}

pub(crate) fn join_if<R: Joined>(p: &Proof, condition: Term, a: R, b: R, z: Term) -> R {
    branch(p, condition, join(p, a, b, z), a, z)
}

/// `x` is a member of `a`, and `z` one of the result.
pub(crate) fn over_halves<R: Joined>(
    p: &Proof,
    a: Scalar,
    [x, z]: [Term; 2],
    result_for: impl Fn(Half<Term>) -> R,
) -> R {
    let (first, last) = p.lemma("halves", (a, x), |p, (a, x)| {
        let (first, last) = (a.first_half(), a.last_half());
        let is_in_one = p.has(first, x) | (a.has_both_signs() & p.has(last, x));
        Statement {
            result: (first, last),
            given: p.valid(a),
            holds: vec![
                p.valid(first),
                p.valid(last),
                p.has(a, x).implies(is_in_one),
            ],
        }
    });
    join_if(
        p,
        a.has_both_signs(),
        result_for(first),
        result_for(last),
        z,
    )
}

pub(crate) fn over_pairs<R: Joined>(
    p: &Proof,
    (a, b, [x, y, z]): (Scalar, Scalar, Members),
    result_for: impl Fn(Half<Term>, Half<Term>) -> R,
) -> R {
    over_halves(p, a, [x, z], |a| {
        over_halves(p, b, [y, z], |b| result_for(a, b))
    })
}

pub(crate) fn as_half(p: &Proof, a: Scalar, x: Term) -> Half<Term> {
    p.lemma("as_half", (a, x), |p, (a, x)| {
        p.sound(
            a.as_half(),
            p.valid(a) & !a.tnum.mask().has_sign(),
            p.has(a, x),
            x,
        )
    })
}

pub(crate) fn tnum_of(p: &Proof, a: Scalar, x: Term) -> Tnum<Term> {
    p.lemma("tnum", (a, x), |p, (a, x)| {
        p.sound(a.tnum, p.valid(a), p.has(a, x), x)
    })
}

pub(crate) fn from_tnum(p: &Proof, tnum: Tnum<Term>, x: Term) -> Scalar {
    p.lemma("from tnum", (tnum, x), |p, (tnum, x)| {
        p.sound(Ranges::from(tnum), p.valid(tnum), p.has(tnum, x), x)
    })
}

/// `Ranges::binary`.
pub(crate) fn binary(
    p: &Proof,
    (a, b, [x, y, z]): (Scalar, Scalar, Members),
    on_halves: impl Fn(Half<Term>, Half<Term>) -> Scalar,
    tnums_suffice: Term,
    on_tnums: impl Fn(Tnum<Term>, Tnum<Term>) -> Tnum<Term>,
) {
    let of_tnums = from_tnum(p, on_tnums(tnum_of(p, a, x), tnum_of(p, b, y)), z);
    let of_pairs = over_pairs(p, (a, b, [x, y, z]), &on_halves);
    let of_one_pair = on_halves(as_half(p, a, x), as_half(p, b, y));
    let has_both_signs = (a.tnum.mask() | b.tnum.mask()).has_sign();
    p.fact("signs", [a.tnum.mask(), b.tnum.mask()], |_, [a, b]| {
        (a.has_sign() | b.has_sign()).implies((a | b).has_sign())
    });
    branch(
        p,
        has_both_signs,
        branch(p, tnums_suffice, of_tnums, of_pairs, z),
        of_one_pair,
        z,
    );
}

pub(crate) fn between(p: &Proof, tnum: Tnum<Term>, ends: [Term; 2], z: Term) -> Scalar {
    p.lemma("between", (tnum, ends, z), |p, (tnum, [start, end], z)| {
        let (given, when) = (
            p.has(tnum, start) & p.has(tnum, end),
            p.has(tnum, z) & is_along(start, z, end),
        );
        p.sound(Ranges::between(tnum, start, end), given, when, z)
    })
}

/// That the tnum of a half holds its ends and its members, which lie between those.
pub(crate) fn unpack(p: &Proof, a: Half<Term>, x: Term) {
    p.fact("half", (a, x), |p, (a, x)| {
        let Half { tnum, low, high } = a;
        let is_valid =
            p.valid(tnum) & p.has(tnum, low) & p.has(tnum, high) & !(low ^ high).has_sign();
        p.valid(a).implies(is_valid)
            & p.has(a, x)
                .implies(p.has(tnum, x) & is_between(low, x, high))
    });
}

pub(crate) fn complement(p: &Proof, a: Scalar, x: Term) -> Scalar {
    p.lemma("complement", (a, x), |p, (a, x)| {
        p.sound(a.complement(), p.valid(a), p.has(a, x), !x)
    })
}

/// That `a` has `!x` if its complement has `x`.
pub(crate) fn complement_member(p: &Proof, a: Scalar, x: Term) {
    p.fact("member of a complement", (a, x), |p, (a, x)| {
        (p.valid(a) & p.has(a.complement(), x)).implies(p.has(a, !x))
    });
}

pub(crate) fn has_least(p: &Proof, a: Scalar) -> Term {
    p.fact("least member", a, |p, a| {
        p.valid(a).implies(p.has(a, a.least))
    });
    a.least
}

pub(crate) fn is_only_member(p: &Proof, a: Scalar, x: Term) {
    p.fact("constant", (a, x), |p, (a, x)| {
        (p.valid(a) & p.has(a, x) & a.tnum.mask().is_zero()).implies(x.equals(a.least))
    });
}
