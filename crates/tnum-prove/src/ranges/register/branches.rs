//! What taking a branch says about a register.

use tnum::Relation;
use tnum::internal::BitVector;
use tnum::internal::ranges::{Gap, Maybe, Parts, State};
use tnum_solver::Term;

use super::state::{Partial, meet, merged, reduced};
use crate::ranges::lemma::{Proof, Statement};
use crate::ranges::scalar::{self, branch};
use crate::ranges::sets::{Pair, Register, Scalar, cut, is_outside};

fn changed_to(p: &Proof, a: Register, parts: Pair, gap: Gap<Term>, x: Term) {
    let is_same =
        parts.whole.equals(a.parts.whole) & parts.low.equals(a.parts.low) & gap.is_inside(a.gap);
    p.hide(is_same);
    branch(
        p,
        is_same,
        Maybe::some(a),
        reduced(p, State { parts, gap }, x),
        x,
    );
}

fn gap_after(p: &Proof, relation: Relation, a: Register, inputs: [Term; 3]) -> Gap<Term> {
    p.lemma(
        "gap after a comparison",
        (a, inputs),
        |p, (a, [value, is_one_value, x])| {
            let result = a.gap_after(relation, value, is_one_value);
            if relation == Relation::Ne {
                p.hide(a.contains(value));
                p.fact("gap of one number", [value, x], |_, [value, x]| {
                    x.equals(value) | is_outside(Gap::at(value), x)
                });
                merged(p, a.gap, Gap::at(value), x);
            }
            let differs =
                (is_one_value & (relation == Relation::Ne).into()).implies(!x.equals(value));
            let (given, holds) = (is_outside(a.gap, x) & differs, vec![is_outside(result, x)]);
            Statement {
                result,
                given,
                holds,
            }
        },
    )
}

pub(crate) fn narrowed(
    p: &Proof,
    relation: Relation,
    inputs: (Register, Register, [Term; 2]),
) -> Partial {
    p.lemma(
        &format!("{relation:?} on registers"),
        inputs,
        |p, (a, b, [x, y])| {
            p.by(|| {
                if relation == Relation::Eq {
                    p.same_member(b, [y, x]);
                    p.hide(b.is_subset(a));
                    branch(p, b.is_subset(a), Maybe::some(b), meet(p, a, b, x), x);
                    return;
                }
                let other = b.parts.whole;
                scalar::is_only_member(p, other, y);
                p.same_number([y, other.least], |y| !x.equals(y));
                let gap = gap_after(
                    p,
                    relation,
                    a,
                    [other.least, other.tnum.mask().is_zero(), x],
                );
                let whole = scalar::narrowed(p, relation, (a.parts.whole, other, [x, y])).value;
                changed_to(p, a, Parts { whole, ..a.parts }, gap, x);
            });
            let when = p.has(a, x) & p.has(b, y) & relation.holds(x, y);
            p.sound(a.narrowed(relation, b), p.valid(a) & p.valid(b), when, x)
        },
    )
}

/// `y` is a member of `b`, at the low half's width.
pub(crate) fn narrowed_low(
    p: &Proof,
    relation: Relation,
    inputs: (Register, Scalar, [Term; 2]),
) -> Partial {
    p.lemma(
        &format!("{relation:?} on low halves"),
        inputs,
        |p, inputs @ (a, b, [x, y])| {
            p.by(|| {
                let in_block = |a: Register, b: Scalar| {
                    (a.parts.whole.least & a.parts.upper_bits()) | b.least.zero_extend(x.width())
                };
                let is_one_value =
                    |a: Register, b: Scalar| b.tnum.mask().is_zero() & a.parts.is_in_one_block();
                p.fact("other low half", inputs, |p, (a, b, [x, y])| {
                    let given =
                        p.valid(b) & p.has(b, y) & is_one_value(a, b) & !cut(x, b).equals(y);
                    given.implies(!x.equals(in_block(a, b)))
                });
                let gap = gap_after(p, relation, a, [in_block(a, b), is_one_value(a, b), x]);
                let low = scalar::narrowed(p, relation, (a.parts.low, b, [cut(x, b), y])).value;
                changed_to(p, a, Parts { low, ..a.parts }, gap, x);
            });
            let when = p.has(a, x) & p.has(b, y) & relation.holds(cut(x, b), y);
            p.sound(
                a.narrowed_low(relation, b),
                p.valid(a) & p.valid(b),
                when,
                x,
            )
        },
    )
}
