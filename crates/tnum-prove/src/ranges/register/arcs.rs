//! Wrapped ranges, and their sums.

use tnum::internal::BitVector;
use tnum::internal::ranges::{Arc, Parts, State};
use tnum_solver::Term;

use super::state::{Partial, of_results, reduced_from};
use crate::ranges::concrete::{Linear, Members};
use crate::ranges::lemma::{Proof, Statement};
use crate::ranges::scalar::{self, branch};
use crate::ranges::sets::{Pair, Register, is_along, is_between, is_outside};

fn arc(p: &Proof, a: Register, x: Term) -> Arc<Term> {
    p.lemma("arc", (a, x), |p, (a, x)| {
        let Parts { whole, .. } = a.parts;
        p.fact("members are in both ranges", (whole, x), |p, (a, x)| {
            let is_in_both =
                is_along(a.least, x, a.greatest) & is_along(a.signed_least, x, a.signed_greatest);
            p.has(a, x).implies(is_in_both)
        });
        let ends = [
            [whole.least, whole.greatest],
            [whole.signed_least, whole.signed_greatest],
            [a.gap.above, a.gap.below],
        ];
        for ends in ends {
            arc_between(p, ends, x);
        }
        p.sound(a.arc(), true.into(), p.has(a, x), x)
    })
}

fn arc_between(p: &Proof, ends: [Term; 2], x: Term) -> Arc<Term> {
    p.fact("arc between ends", (ends, x), |p, ([start, end], x)| {
        is_along(start, x, end).implies(p.has(Arc::between(start, end), x))
    });
    Arc::between(ends[0], ends[1])
}

fn on_arc(p: &Proof, Parts { whole, low }: Pair, arc: Arc<Term>, x: Term) -> Partial {
    p.fact("limits of an arc", (arc, x), |p, (arc, x)| {
        let (limits, gap) = arc.limits();
        p.has(arc, x)
            .implies(is_between(limits.least, x, limits.greatest) & is_outside(gap, x))
    });
    let (limits, gap) = arc.limits();
    let narrowed = scalar::within(p, whole, [limits.least, limits.greatest], x);
    narrowed.and_then(|whole| reduced_from(p, whole, low, gap, x))
}

pub(crate) fn wrapping_range(
    p: &Proof,
    unknown: Pair,
    [start, end]: [Term; 2],
    x: Term,
) -> Register {
    // The start shows that there is a result.
    for x in [x, start] {
        on_arc(p, unknown, arc_between(p, [start, end], x), x);
        p.fact("anything", x, |p, x| p.has(unknown, x));
    }
    State::on_arc(unknown.whole, unknown.low, Arc::between(start, end)).value
}

pub(super) fn of_sums(
    p: &Proof,
    op: Linear,
    (a, b, [x, y, z]): (Register, Register, Members),
    results: Pair,
) -> Register {
    let (first, mut second, mut addend) = (arc(p, a, x), arc(p, b, y), y);
    if op == Linear::Sub {
        second = p.lemma("negated arc", (second, y), |p, (arc, y)| {
            p.sound(arc.negated(), true.into(), p.has(arc, y), y.wrapping_neg())
        });
        p.fact("difference", [x, y], |_, [x, y]| {
            x.wrapping_sub(y).equals(x.wrapping_add(y.wrapping_neg()))
        });
        addend = y.wrapping_neg();
    }
    let sum = p.lemma(
        "sum of arcs",
        (first, second, [x, addend, z]),
        |p, (a, b, [x, y, z])| {
            let result = a.plus(b);
            let offsets = p.lemma(
                "offset of a sum",
                [x, y, a.start, b.start],
                |p, [x, y, a, b]| {
                    let offsets = [
                        x.wrapping_sub(a),
                        y.wrapping_sub(b),
                        x.wrapping_add(y).wrapping_sub(a.wrapping_add(b)),
                    ];
                    let differs = offsets[0].wrapping_add(offsets[1]) ^ offsets[2];
                    p.first((0..x.width()).map(|index| !differs.bit(index)));
                    Statement {
                        result: offsets,
                        given: true.into(),
                        holds: vec![differs.is_zero()],
                    }
                },
            );
            p.fact(
                "sums grow",
                (offsets, [a.span, b.span]),
                |_, ([x, y, z], [a, b])| {
                    let given = !a.less_than(x)
                        & !b.less_than(y)
                        & a.less_than(!b)
                        & (x.wrapping_add(y) ^ z).is_zero();
                    given.implies(!a.wrapping_add(b).less_than(z))
                },
            );
            p.same_member(result.value, [x.wrapping_add(y), z]);
            let when = p.has(a, x) & p.has(b, y) & z.equals(x.wrapping_add(y)) & result.exists;
            p.sound(result, true.into(), when, z)
        },
    );
    let Parts { whole, low } = results;
    let on_arc = on_arc(p, results, sum.value, z);
    let on_arc = branch(p, on_arc.exists, on_arc.value, results.into(), z);
    branch(
        p,
        sum.exists & sum.value.may_narrow(whole),
        on_arc,
        of_results(p, whole, low, z),
        z,
    )
}
