//! The reduction, and what is made of it.

use tnum::Tnum;
use tnum::internal::ranges::{Half, Maybe, Ranges, round};
use tnum::internal::{BitVector, Choice};
use tnum_solver::Term;

use super::halves::{Partial, branch, has_least, join, join_if};
use crate::ranges::lemma::{Proof, Statement};
use crate::ranges::sets::{Scalar, is_along, is_between, ranges_have};

/// The nearest member of the tnum at or above `bound`, or at or below it.
pub(crate) fn rounded(p: &Proof, tnum: Tnum<Term>, (bound, up): (Term, bool), x: Term) -> Term {
    p.lemma("rounding", (tnum, bound, x), |p, (tnum, bound, x)| {
        let result = round(tnum, bound, up);
        let is_past = |a: Term, b: Term| if up { !a.less_than(b) } else { !b.less_than(a) };
        let is_nearest = (p.has(tnum, x) & is_past(x, bound)).implies(is_past(x, result));
        Statement {
            result,
            given: p.valid(tnum) & is_past(if up { tnum.greatest() } else { tnum.least() }, bound),
            holds: vec![p.has(tnum, result), is_past(result, bound), is_nearest],
        }
    })
}

/// That the ends are members of the tnum, in order and of this sign.
fn are_ends(p: &Proof, tnum: Tnum<Term>, (low, high): (Term, Term), negative: bool) -> Term {
    p.valid(Half { tnum, low, high }) & low.has_sign().equals(negative.into())
}

fn ends_with_sign(p: &Proof, limits: Scalar, negative: bool, x: Term) -> Maybe<Term, (Term, Term)> {
    let limited = p.lemma("limits of one sign", (limits, x), |p, (limits, x)| {
        let result = limits.limits_with_sign(negative);
        let ((low, high), tnum) = (result.value, limits.tnum);
        let is_in_order = is_between(tnum.least(), low, high) & !tnum.greatest().less_than(high);
        let has_sign = |word: Term| word.has_sign().equals(negative.into());
        let keeps_x = result.exists & p.has(tnum, x) & is_between(low, x, high);
        let holds = vec![
            result
                .exists
                .implies(has_sign(low) & has_sign(high) & is_in_order),
            result
                .exists
                .implies(!tnum.greatest().less_than(low) & !high.less_than(tnum.least())),
            (p.has(limits, x) & has_sign(x)).implies(keeps_x),
        ];
        Statement {
            result,
            given: true.into(),
            holds,
        }
    });
    let (low, high) = limited.value;
    let rounded = [(low, true), (high, false)].map(|bound| rounded(p, limits.tnum, bound, x));
    p.fact(
        "rounded ends",
        (limits.tnum, [low, high], rounded, x),
        |p, (tnum, [low, high], [first, last], x)| {
            let has_sign = |word: Term| word.has_sign().equals(negative.into());
            let are_inside =
                has_sign(low) & has_sign(high) & !first.less_than(low) & !high.less_than(last);
            let are_members = p.has(tnum, first) & p.has(tnum, last) & !last.less_than(first);
            (are_inside & are_members).implies(are_ends(p, tnum, (first, last), negative))
                & is_between(first, x, last).implies(!last.less_than(first))
        },
    );
    let result = limits.ends_with_sign(negative);
    p.fact(
        "ends or none",
        (limits.tnum, limited, rounded, x),
        |p, (tnum, limited, [first, last], x)| {
            p.either_way(limited.exists);
            let (low, high) = Choice::choose(limited.exists, (first, last), limited.value);
            let same = are_ends(p, tnum, (low, high), negative).equals(are_ends(
                p,
                tnum,
                (first, last),
                negative,
            ));
            limited
                .exists
                .implies(same & is_between(low, x, high).equals(is_between(first, x, last)))
        },
    );
    result
}

pub(crate) fn reduced(p: &Proof, limits: Scalar, x: Term) -> Partial {
    p.lemma("reduction", (limits, x), |p, (limits, x)| {
        p.by(|| {
            let halves = [false, true].map(|negative| ends_with_sign(p, limits, negative, x));
            let bounds = p.lemma(
                "bounds of halves",
                (limits.tnum, halves[0], halves[1], x),
                |p, (tnum, a, b, x)| {
                    let result = Ranges::of_halves(tnum, a, b);
                    let are_ends = |half: Maybe<Term, _>, negative| {
                        half.exists.implies(are_ends(p, tnum, half.value, negative))
                    };
                    let holds_x = |half: Maybe<Term, (Term, Term)>| {
                        half.exists & is_between(half.value.0, x, half.value.1)
                    };
                    p.sound(
                        result,
                        are_ends(a, false) & are_ends(b, true),
                        p.has(tnum, x) & (holds_x(a) | holds_x(b)),
                        x,
                    )
                },
            );
            with_least_tnum(p, bounds.value, x);
        });
        p.sound(limits.reduced(), p.valid(limits.tnum), p.has(limits, x), x)
    })
}

pub(super) fn with_least_tnum(p: &Proof, a: Scalar, x: Term) -> Scalar {
    p.lemma("least tnum", (a, x), |p, (a, x)| {
        p.sound(a.with_least_tnum(), p.valid(a), p.has(a, x), x)
    })
}

pub(crate) fn meet(p: &Proof, a: Scalar, limits: Scalar, x: Term) -> Partial {
    p.lemma("meet", (a, limits, x), |p, (a, limits, x)| {
        p.by(|| {
            let tightest = p.lemma("tightened", (a, limits, x), |p, (a, limits, x)| {
                let result = a.tightened(limits);
                let keeps_x = (p.has(a, x) & p.has(limits, x)).implies(p.has(result, x));
                let has_x = p.has(a, x) & p.has(limits, x);
                p.first(ranges_have(result.value, x).map(|part| has_x.implies(part)));
                let holds = vec![p.valid(result.value.tnum), keeps_x];
                Statement {
                    result,
                    given: true.into(),
                    holds,
                }
            });
            let narrowed = tightest.and_then(|limits| reduced(p, limits, x));
            branch(p, a.is_subset(limits), Maybe::some(a), narrowed, x);
        });
        p.sound(
            a.meet(limits),
            p.valid(a),
            p.has(a, x) & p.has(limits, x),
            x,
        )
    })
}

pub(crate) fn within(p: &Proof, a: Scalar, ends: [Term; 2], x: Term) -> Partial {
    p.fact("unsigned limits", (ends, x), |p, ([low, high], x)| {
        is_between(low, x, high).implies(p.has(Ranges::unsigned_limits(low, high), x))
    });
    meet(p, a, Ranges::unsigned_limits(ends[0], ends[1]), x)
}

pub(crate) fn along(p: &Proof, a: Scalar, ends: [Term; 2], x: Term) -> Partial {
    p.lemma("along", (a, ends, x), |p, (a, [start, end], x)| {
        p.by(|| {
            let wraps = end.less_than(start);
            let first = within(p, a, [start, end | end.ones().only_if(wraps)], x);
            join_if(p, wraps, first, within(p, a, [end.zero(), end], x), x);
        });
        p.sound(
            a.along(start, end),
            p.valid(a),
            p.has(a, x) & is_along(start, x, end),
            x,
        )
    })
}

pub(crate) fn widen(p: &Proof, a: Scalar, b: Scalar, x: Term) -> Scalar {
    p.lemma("widen", (a, b, x), |p, (a, b, x)| {
        p.by(|| {
            // Some member shows that there is a result.
            for x in [x, has_least(p, a)] {
                let limits = p.lemma(
                    "widened limits",
                    (a, join(p, a, b, x), x),
                    |p, (a, joined, x)| {
                        let result = a.widened_limits(joined);
                        p.first(ranges_have(result, x).map(|part| p.has(joined, x).implies(part)));
                        let holds = vec![
                            p.valid(result.tnum),
                            p.has(joined, x).implies(p.has(result, x)),
                        ];
                        Statement {
                            result,
                            given: true.into(),
                            holds,
                        }
                    },
                );
                reduced(p, limits, x);
            }
        });
        p.sound(
            a.widen(b),
            p.valid(a) & p.valid(b),
            p.has(a, x) | p.has(b, x),
            x,
        )
    })
}

pub(crate) fn next_member(p: &Proof, a: Scalar, from: Term, x: Term) -> Maybe<Term, Term> {
    p.lemma("next member", (a, from, x), |p, (a, from, x)| {
        let [next, _] = [x, a.greatest].map(|member| {
            let start = p.lemma("greater", [from, a.least, member], |_, [a, b, x]| {
                let result = a.greater(b);
                let is_above = |word: Term| !x.less_than(word);
                let holds = vec![
                    !result.less_than(a),
                    !result.less_than(b),
                    (is_above(a) & is_above(b)).implies(is_above(result)),
                ];
                Statement {
                    result,
                    given: true.into(),
                    holds,
                }
            });
            rounded(p, a.tnum, (start, true), member)
        });
        let result = a.next_member(from);
        let is_member = ranges_have(a, result.value).map(|part| result.exists.implies(part));
        let is_inside =
            p.has(a.tnum, next) & is_between(a.least, next, a.greatest) & !next.less_than(from);
        p.first(
            [result.exists.implies(is_inside)]
                .into_iter()
                .chain(is_member),
        );
        let is_next = result.exists & !x.less_than(result.value);
        let holds = vec![
            result
                .exists
                .implies(p.has(a, result.value) & !result.value.less_than(from)),
            (p.has(a, x) & !x.less_than(from)).implies(is_next),
        ];
        Statement {
            result,
            given: p.valid(a),
            holds,
        }
    })
}
