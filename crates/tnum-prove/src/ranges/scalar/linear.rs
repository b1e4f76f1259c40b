//! Sums, differences and the bitwise operators.

use tnum::Tnum;
use tnum::internal::BitVector;
use tnum::internal::ranges::Half;
use tnum_solver::Term;

use super::bitwise;
use super::halves::{between, binary, unpack};
use crate::ranges::concrete::{Linear, Members, shipped};
use crate::ranges::lemma::Proof;
use crate::ranges::sets::{Scalar, is_along, is_between};

pub(crate) fn linear_on_tnums(
    p: &Proof,
    op: Linear,
    inputs: (Tnum<Term>, Tnum<Term>, Members),
) -> Tnum<Term> {
    p.lemma(
        &format!("{op:?} on tnums"),
        inputs,
        |p, inputs @ (a, b, _)| op.sound(p, op.on_tnums(a, b), inputs),
    )
}

type OnHalves = (Half<Term>, Half<Term>, Members);

pub(crate) fn linear_on_halves(p: &Proof, op: Linear, inputs: OnHalves) -> Scalar {
    p.lemma(
        &format!("{op:?} on halves"),
        inputs,
        |p, inputs @ (a, b, [x, y, z])| {
            p.by(|| {
                unpack(p, a, x);
                unpack(p, b, y);
                let tnum = linear_on_tnums(p, op, (a.tnum, b.tnum, [x, y, z]));
                if op.is_bitwise() {
                    bitwise_on_halves(p, op, inputs, tnum);
                } else {
                    between(p, tnum, ends_of_sums(p, op, inputs), z);
                }
            });
            op.sound(p, op.on_halves(a, b), inputs)
        },
    )
}

fn ends_of_sums(p: &Proof, op: Linear, inputs @ (a, b, _): OnHalves) -> [Term; 2] {
    let partners = |b: Half<Term>| {
        if op == Linear::Add {
            [b.low, b.high]
        } else {
            [b.high, b.low]
        }
    };
    let pairs = |a: Half<Term>, b| [(a.low, partners(b)[0]), (a.high, partners(b)[1])];
    let ends = |a, b| pairs(a, b).map(|(x, y)| op.on_numbers(x, y));
    for (x, y) in pairs(a, b) {
        linear_on_tnums(p, op, (a.tnum, b.tnum, [x, y, op.on_numbers(x, y)]));
    }
    p.fact(
        &format!("{op:?} on intervals"),
        inputs,
        |_, (a, b, [x, y, z])| {
            let is_in =
                |a: Half<Term>, x| is_between(a.low, x, a.high) & !(a.low ^ a.high).has_sign();
            let [start, end] = ends(a, b);
            (is_in(a, x) & is_in(b, y) & z.equals(op.on_numbers(x, y)))
                .implies(is_along(start, z, end))
        },
    );
    ends(a, b)
}

fn bitwise_on_halves(p: &Proof, op: Linear, (a, b, [x, y, z]): OnHalves, tnum: Tnum<Term>) {
    let ends = |a, b| [op.on_halves(a, b).least, op.on_halves(a, b).greatest];
    for [x, y, z] in [[x, y, z], [a.low, b.low, op.on_numbers(a.low, b.low)]] {
        p.fact(
            &format!("bounds of {op:?}"),
            (a, b, [x, y]),
            |p, inputs @ (a, b, [x, y])| {
                bitwise::bounds(p, inputs);
                let [low, high] = ends(a, b);
                let given = p.valid(a) & p.valid(b) & p.has(a, x) & p.has(b, y);
                given.implies(is_between(low, op.on_numbers(x, y), high))
            },
        );
        let [low, high] = ends(a, b);
        p.same_number([op.on_numbers(x, y), z], |z| is_between(low, z, high));
    }
    p.fact(&format!("ends of {op:?}"), (a, b), |p, (a, b)| {
        let ([low, high], tnum) = (ends(a, b), op.on_tnums(a.tnum, b.tnum));
        let are_ends = p.has(tnum, low) & p.has(tnum, high) & !(low ^ high).has_sign();
        (p.valid(a) & p.valid(b)).implies(are_ends & p.has(a, a.low) & p.has(b, b.low))
    });
    let [low, high] = ends(a, b);
    bitwise::between(
        p,
        Half { tnum, low, high },
        [op.on_numbers(a.low, b.low), z],
    );
}

pub(crate) fn linear(p: &Proof, op: Linear, inputs: (Scalar, Scalar, Members)) -> Scalar {
    p.lemma(
        &format!("{op:?} on scalars"),
        inputs,
        |p, inputs @ (a, b, members)| {
            p.by(|| {
                let tnums_suffice = if op.is_bitwise() {
                    a.is_only_tnum() & b.is_only_tnum()
                } else {
                    a.absorbs(b) | b.absorbs(a)
                };
                binary(
                    p,
                    inputs,
                    |a, b| linear_on_halves(p, op, (a, b, members)),
                    tnums_suffice,
                    |a, b| linear_on_tnums(p, op, (a, b, members)),
                );
            });
            op.sound(p, shipped!(op, a, b), inputs)
        },
    )
}
