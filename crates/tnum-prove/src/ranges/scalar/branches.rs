//! What taking a branch says about its operands.

use tnum::Relation;
use tnum::internal::ranges::{Maybe, assume};
use tnum::internal::{BitVector, Choice};
use tnum_solver::Term;

use super::halves::{
    Partial, branch, complement, complement_member, has_least, is_only_member, join,
};
use super::reduction::{meet, next_member, with_least_tnum};
use crate::ranges::lemma::Proof;
use crate::ranges::sets::{Scalar, Set, cut};

pub(crate) fn narrowed(
    p: &Proof,
    relation: Relation,
    inputs: (Scalar, Scalar, [Term; 2]),
) -> Partial {
    use Relation::*;
    p.lemma(
        &format!("{relation:?} on scalars"),
        inputs,
        |p, inputs @ (a, b, [x, y])| {
            let when = |p: &Proof, (a, b, [x, y]): (Scalar, Scalar, [Term; 2])| {
                p.has(a, x) & p.has(b, y) & relation.holds(x, y)
            };
            p.by(|| {
                extremes_allow(p, relation, inputs);
                match relation {
                    Eq => {
                        p.same_member(b, [y, x]);
                        branch(p, b.is_subset(a), Maybe::some(b), meet(p, a, b, x), x);
                    }
                    Ne => {
                        let is_constant = b.tnum.mask().is_zero();
                        is_only_member(p, b, y);
                        let rest = without(p, a, b.least, x);
                        p.same_number([y, b.least], |y| !x.equals(y));
                        let may_change =
                            is_constant & a.contains(b.least) & a.may_hinge_on(b.least);
                        branch(p, may_change, rest, Maybe::some(a), x);
                    }
                    AnyBit | NoBit => {
                        let limits = |a: Scalar, b| a.bit_test_limits(relation == AnyBit, b);
                        p.fact(
                            &format!("{relation:?} limits"),
                            inputs,
                            |p, inputs @ (a, b, [x, _])| {
                                when(p, inputs).implies(p.has(limits(a, b), x))
                            },
                        );
                        meet(p, a, limits(a, b), x);
                    }
                    Ult | Ule | Ugt | Uge => _ = ordered(p, relation, inputs),
                    _ => {
                        let unsigned = [(Slt, Ult), (Sle, Ule), (Sgt, Ugt)]
                            .into_iter()
                            .find(|pair| pair.0 == relation);
                        let flipped = (
                            sign_flipped(p, a, x),
                            sign_flipped(p, b, y),
                            [x, y].map(|word| word ^ word.sign_bit()),
                        );
                        sign_flipped(
                            p,
                            ordered(p, unsigned.map_or(Uge, |pair| pair.1), flipped),
                            flipped.2[0],
                        );
                    }
                }
            });
            p.sound(
                a.narrowed(relation, b),
                p.valid(a) & p.valid(b),
                when(p, inputs),
                x,
            )
        },
    )
}

fn sign_flipped(p: &Proof, a: Scalar, x: Term) -> Scalar {
    p.lemma("sign flipped", (a, x), |p, (a, x)| {
        p.sound(a.sign_flipped(), p.valid(a), p.has(a, x), x ^ x.sign_bit())
    })
}

/// The narrowing by an unsigned order, where the extremes allow it.
fn ordered(
    p: &Proof,
    relation: Relation,
    inputs @ (a, b, [x, _]): (Scalar, Scalar, [Term; 2]),
) -> Scalar {
    let is_below = matches!(relation, Relation::Ult | Relation::Ule);
    let step = x.literal(matches!(relation, Relation::Ult | Relation::Ugt).into());
    let bound = |b: Scalar| {
        if is_below {
            b.greatest.wrapping_sub(step)
        } else {
            b.least.wrapping_add(step)
        }
    };
    p.fact(
        &format!("bound of {relation:?}"),
        inputs,
        |p, (a, b, [x, y])| {
            let is_within = |x: Term| {
                if is_below {
                    !bound(b).less_than(x)
                } else {
                    !x.less_than(bound(b))
                }
            };
            a.extremes_allow(relation, b)
                .implies(is_within(if is_below { a.least } else { a.greatest }))
                & (p.has(b, y) & relation.holds(x, y)).implies(is_within(x))
        },
    );
    if is_below {
        at_most(p, a, bound(b), x)
    } else {
        at_least(p, a, bound(b), x)
    }
}

fn at_most(p: &Proof, a: Scalar, bound: Term, x: Term) -> Scalar {
    p.lemma("at most", (a, bound, x), |p, (a, bound, x)| {
        p.by(|| {
            let [previous, _] = [x, has_least(p, a)]
                .map(|x| !next_member(p, complement(p, a, x), !bound, !x).value);
            complement_member(p, a, !previous);
            p.fact("complements", [a.least, bound], |_, [x, y]| {
                y.less_than(x).equals((!x).less_than(!y))
            });
            let cut = p.lemma("up to a member", (a, previous, x), |p, (a, greatest, x)| {
                let (given, when) = (
                    p.valid(a) & p.has(a, greatest),
                    p.has(a, x) & !greatest.less_than(x),
                );
                p.sound(a.up_to_member(greatest), given, when, x)
            });
            with_least_tnum(p, cut, x);
        });
        p.sound(
            a.at_most(bound),
            p.valid(a) & !bound.less_than(a.least),
            p.has(a, x) & !bound.less_than(x),
            x,
        )
    })
}

fn at_least(p: &Proof, a: Scalar, bound: Term, x: Term) -> Scalar {
    p.lemma("at least", (a, bound, x), |p, (a, bound, x)| {
        p.by(|| {
            complement(p, at_most(p, complement(p, a, x), !bound, !x), !x);
        });
        p.sound(
            a.at_least(bound),
            p.valid(a) & !a.greatest.less_than(bound),
            p.has(a, x) & !x.less_than(bound),
            x,
        )
    })
}

fn without(p: &Proof, a: Scalar, value: Term, x: Term) -> Partial {
    p.lemma("without", (a, value, x), |p, (a, value, x)| {
        p.by(|| {
            let around = |value: Term| {
                (
                    value.wrapping_sub(value.one()),
                    value.wrapping_add(value.one()),
                )
            };
            p.fact("either side", (a, value, x), |p, (a, value, x)| {
                let (before, after) = around(value);
                let (has_below, has_above) =
                    (a.least.less_than(value), value.less_than(a.greatest));
                let is_on_a_side =
                    (has_below & !before.less_than(x)) | (has_above & !x.less_than(after));
                has_below.implies(!before.less_than(a.least))
                    & has_above.implies(!a.greatest.less_than(after))
                    & (p.has(a, x) & !x.equals(value)).implies(is_on_a_side)
            });
            let below =
                Maybe::some(at_most(p, a, around(value).0, x)).only_if(a.least.less_than(value));
            let above = Maybe::some(at_least(p, a, around(value).1, x))
                .only_if(value.less_than(a.greatest));
            join(p, below, above, x);
        });
        p.sound(
            a.without(value),
            p.valid(a),
            p.has(a, x) & !x.equals(value),
            x,
        )
    })
}

fn extremes_allow(p: &Proof, relation: Relation, inputs: (Scalar, Scalar, [Term; 2])) -> Term {
    p.fact(
        &format!("{relation:?} by extremes"),
        inputs,
        |p, (a, b, [x, y])| {
            (p.has(a, x) & p.has(b, y) & relation.holds(x, y))
                .implies(a.extremes_allow(relation, b))
        },
    );
    inputs.0.extremes_allow(relation, inputs.1)
}

/// `assume`. `compared` gives the part of an operand that is compared, and that of its member.
pub(crate) fn assumed<T: Set + Choice<Term>>(
    p: &Proof,
    relation: Relation,
    (mut a, mut b, [x, y]): (T, T, [Term; 2]),
    compared: impl Fn(T) -> Scalar,
    narrowed: impl Fn(&Proof, Relation, (T, T, [Term; 2])) -> Maybe<Term, T>,
) -> Maybe<Term, (T, T)> {
    let (left, right) = (compared(a), compared(b));
    let can_hold = extremes_allow(
        p,
        relation,
        (left, right, [x, y].map(|word| cut(word, left))),
    );
    let is_open = can_hold & left.extremes_allow(relation.negated(), right);
    let first = narrowed(p, relation, (a, b, [x, y]));
    let second = narrowed(
        p,
        relation.swapped(),
        (b, branch(p, is_open, first.value, a, x), [y, x]),
    );
    branch(
        p,
        is_open & (!is_open | first.exists) & !right.tnum.mask().is_zero(),
        second.value,
        b,
        y,
    );

    let narrow = |a: &mut T, relation, b: &T| {
        narrowed(&Proof::default(), relation, (*a, *b, [x, y])).store(a)
    };
    let exists = assume(relation, &mut a, &mut b, compared, narrow);
    Maybe::some((a, b)).only_if(exists)
}
