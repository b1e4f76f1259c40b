//! The lemmas about and, or and xor on halves.
//!
//! Their bounds are found from the highest bit down, while a comparison's circuit runs upward. So
//! each comparison is first restated downward, and then the solver goes bit by bit.

use tnum::internal::BitVector;
use tnum::internal::ranges::{Half, Ranges};
use tnum_solver::Term;

use crate::ranges::lemma::{Proof, Statement};
use crate::ranges::sets::is_between;

fn fill_down(p: &Proof, word: Term) -> Term {
    p.lemma("fill down", word, |_, word| {
        let result = word.fill_down();
        let holds = vec![result.equals(word | result.shift_right(1))];
        Statement {
            result,
            given: true.into(),
            holds,
        }
    })
}

/// The bits that show `low > high`: those that only `low` has, above any that only `high` has.
fn excess(p: &Proof, low: Term, high: Term) -> Term {
    let excess = |p: &Proof, low: Term, high: Term| low & !high & !fill_down(p, high & !low);
    p.lemma("comparison from the top", [low, high], |p, [low, high]| {
        let result = high.less_than(low);
        let holds = vec![result.equals(!excess(p, low, high).is_zero())];
        Statement {
            result,
            given: true.into(),
            holds,
        }
    });
    excess(p, low, high)
}

/// The statement that `low <= high`, to be shown from the top bit down.
fn is_in_order(p: &Proof, given: Term, low: Term, high: Term) -> Statement<[Term; 0]> {
    let excess = excess(p, low, high);
    p.first((0..low.width()).rev().map(|index| !excess.bit(index)));
    Statement {
        result: [],
        given,
        holds: vec![!high.less_than(low)],
    }
}

/// That the bounds of `a.or(b)` hold `x | y`.
fn or_bounds(p: &Proof, inputs: (Half<Term>, Half<Term>, [Term; 2])) {
    let given = |p: &Proof, (a, b, [x, y]): (Half<Term>, Half<Term>, [Term; 2])| {
        p.valid(a) & p.valid(b) & p.has(a, x) & p.has(b, y)
    };
    p.lemma("greatest or", inputs, |p, inputs @ (a, b, [x, y])| {
        excess(p, x, a.high);
        excess(p, y, b.high);
        fill_down(p, a.high & b.high & (a.tnum.mask() | b.tnum.mask()));
        is_in_order(p, given(p, inputs), x | y, a.or(b).greatest)
    });
    p.lemma("least or", inputs, |p, inputs @ (a, b, [x, y])| {
        excess(p, a.low, x);
        excess(p, b.low, y);
        let (a_may_set, b_may_set) = (
            !a.low & b.low & a.tnum.mask(),
            !b.low & a.low & b.tnum.mask(),
        );
        excess(p, a_may_set, b_may_set);
        let a_is_first = b_may_set.less_than(a_may_set);
        fill_down(
            p,
            Term::select(a_is_first, a_may_set, a_may_set & b.tnum.value()),
        );
        fill_down(
            p,
            Term::select(a_is_first, b_may_set & a.tnum.value(), b_may_set),
        );
        is_in_order(p, given(p, inputs), a.or(b).least, x | y)
    });
}

pub(crate) fn half_complement(p: &Proof, a: Half<Term>, x: Term) -> Half<Term> {
    p.lemma("complement of a half", (a, x), |p, (a, x)| {
        p.sound(a.complement(), p.valid(a), p.has(a, x), !x)
    });
    a.complement()
}

/// Uses what shows that the bounds of `a & b`, `a | b` and `a ^ b` hold those of `x` and `y`.
pub(super) fn bounds(p: &Proof, (a, b, [x, y]): (Half<Term>, Half<Term>, [Term; 2])) {
    let (not_a, not_b) = (half_complement(p, a, x), half_complement(p, b, y));
    for (a, x) in [(a, x), (not_a, !x)] {
        for (b, y) in [(b, y), (not_b, !y)] {
            or_bounds(p, (a, b, [x, y]));
        }
    }
    for (b, y) in [(b, y), (b.complement(), !y)] {
        let [first, second] = [not_a.or(b).greatest, a.or(b.complement()).greatest];
        p.lemma(
            "least xor",
            [first, second, x, y],
            |p, [first, second, x, y]| {
                excess(p, !x | y, first);
                excess(p, x | !y, second);
                let given = !first.less_than(!x | y) & !second.less_than(x | !y);
                is_in_order(p, given, !(first & second), x ^ y)
            },
        );
    }
}

/// `Half::between` as a scalar. `witness` is some number between the ends.
pub(super) fn between(p: &Proof, half: Half<Term>, [witness, z]: [Term; 2]) {
    p.lemma(
        "half between members",
        (half, witness, z),
        |p, (Half { tnum, low, high }, witness, z)| {
            let are_ends = p.has(tnum, low) & p.has(tnum, high) & !(low ^ high).has_sign();
            let result = Ranges::from(Half::between(tnum, low, high));
            p.sound(
                result,
                are_ends & is_between(low, witness, high),
                p.has(tnum, z) & is_between(low, z, high),
                z,
            )
        },
    );
}
