//! The reduction between the whole and its low half.

use tnum::internal::BitVector;
use tnum::internal::ranges::{Half, Maybe, Parts, Ranges};
use tnum_solver::Term;

use crate::ranges::lemma::{Proof, Statement};
use crate::ranges::scalar::{self, Joined, branch, join, over_halves};
use crate::ranges::sets::{Pair, Scalar, Set, cut, is_along};

impl Joined for Pair {
    fn join_parts(self, p: &Proof, other: Self, z: Term) {
        join(p, self.whole, other.whole, z);
        join(p, self.low, other.low, cut(z, self.low));
    }
}

fn is_long(half: Half<Term>, low: Scalar) -> Term {
    (half.low ^ half.high).intersects(upper_bits(half.low, low))
}

fn upper_bits(like: Term, low: Scalar) -> Term {
    !low.least.ones().zero_extend(like.width())
}

/// The statement about the reduction of one half.
fn keeps_members<R: Set>(
    p: &Proof,
    result: R,
    given: Term,
    (half, low, x): (Half<Term>, Scalar, Term),
) -> Statement<R> {
    p.sound(
        result,
        p.valid(half) & p.valid(low) & given,
        p.has(half, x) & p.has(low, cut(x, low)),
        x,
    )
}

fn of_short_half(p: &Proof, (half, low, x): (Half<Term>, Scalar, Term)) -> Maybe<Term, Pair> {
    let own = scalar::half_truncated(p, half, low.least, x);
    scalar::meet(p, own, low, cut(x, low)).map(|low| {
        p.lemma("in block", (half, low, x), |p, inputs @ (half, low, _)| {
            let parts = Parts::in_block(half.low & upper_bits(half.low, low), low);
            keeps_members(p, parts, !is_long(half, low), inputs)
        })
    })
}

fn of_long_half(p: &Proof, (half, low, x): (Half<Term>, Scalar, Term)) -> Maybe<Term, Pair> {
    let limits = |half: Half<Term>, low| Ranges::from(half.map(|word| cut(word, low)).tnum);
    p.fact("low bits of a half", (half, low, x), |p, (half, low, x)| {
        p.has(half, x)
            .implies(p.has(limits(half, low), cut(x, low)))
    });
    scalar::meet(p, low, limits(half, low), cut(x, low)).and_then(|low| {
        let half = p.lemma(
            "ends in the low part",
            (half, low, x),
            |p, inputs @ (half, low, x)| {
                p.by(|| {
                    first_with_low_part(p, inputs);
                    let mirrored = (
                        scalar::half_complement(p, half, x),
                        scalar::complement(p, low, cut(x, low)),
                        !x,
                    );
                    p.same_member(mirrored.1, [!cut(x, low), cut(!x, low)]);
                    let last = first_with_low_part(p, mirrored);
                    scalar::complement_member(p, low, cut(last, low));
                    p.fact(
                        "block of a complement",
                        (half, low, last),
                        |p, (half, low, x)| {
                            (p.valid(half) & has_block_of(half.complement(), low, x))
                                .implies(has_block_of(half, low, !x))
                        },
                    );
                });
                let result = Parts::with_ends_in(half, low);
                let mut statement = keeps_members(p, result, is_long(half, low), inputs);
                statement
                    .holds
                    .push(result.exists.implies(has_ends(p, result.value, low)));
                statement
            },
        );
        half.and_then(|half| of_member_ends(p, (half, low, x)))
    })
}

fn first_with_low_part(p: &Proof, inputs: (Half<Term>, Scalar, Term)) -> Term {
    p.lemma("first with a low part", inputs, |p, (half, low, x)| {
        let next = scalar::next_member(p, low, cut(half.low, low), cut(x, low));
        let result = Parts::with_ends_in(half, low).value.low;
        scalar::has_least(p, low);
        for member in [next.value, low.least] {
            p.same_member(low, [member, cut(result, low)]);
        }
        let holds = vec![
            has_block_of(half, low, result),
            p.has(low, cut(result, low)),
            (p.has(half, x) & p.has(low, cut(x, low))).implies(!x.less_than(result)),
        ];
        Statement {
            result,
            given: p.valid(half) & p.valid(low) & is_long(half, low),
            holds,
        }
    })
}

/// Whether the half's sign and known bits allow the upper bits of `x`.
fn has_block_of(half: Half<Term>, low: Scalar, x: Term) -> Term {
    let wrong_bits = (x ^ half.tnum.value()) & !half.tnum.mask() & upper_bits(x, low);
    wrong_bits.is_zero() & !(x ^ half.low).has_sign()
}

fn has_ends(p: &Proof, half: Half<Term>, low: Scalar) -> Term {
    p.has(low, cut(half.low, low)) & p.has(low, cut(half.high, low))
}

fn of_member_ends(p: &Proof, inputs: (Half<Term>, Scalar, Term)) -> Maybe<Term, Pair> {
    p.lemma(
        "low parts with room",
        inputs,
        |p, inputs @ (half, low, x)| {
            p.by(|| {
                let is_arc = |half: Half<Term>, low| half.is_arc_below(upper_bits(half.low, low));
                p.fact("arc of low parts", inputs, |p, (half, low, x)| {
                    let is_on_arc = is_along(cut(half.low, low), cut(x, low), cut(half.high, low));
                    (p.valid(half) & p.has(half, x) & is_arc(half, low)).implies(is_on_arc)
                });
                let ends = [cut(half.low, low), cut(half.high, low)];
                let [narrowed, ..] = [cut(x, low), ends[0], ends[1]].map(|member| {
                    let on_arc = scalar::along(p, low, ends, member);
                    branch(p, is_arc(half, low), on_arc, Maybe::some(low), member)
                });
                p.lemma(
                    "low bits in a half",
                    (half, narrowed.value, x),
                    |p, inputs @ (half, low, _)| {
                        let whole = Ranges::from(Parts::with_low_bits(half, low));
                        keeps_members(p, whole, has_ends(p, half, low), inputs)
                    },
                );
            });
            keeps_members(
                p,
                Parts::of_member_ends(half, low),
                has_ends(p, half, low),
                inputs,
            )
        },
    )
}

pub(crate) fn parts_reduced(p: &Proof, parts: Pair, x: Term) -> Maybe<Term, Pair> {
    p.lemma("reduction of parts", (parts, x), |p, (parts, x)| {
        p.by(|| {
            let Parts { whole, low } = parts;
            let by_low = p.lemma("low part in the whole", (parts, x), |p, (parts, x)| {
                let given = p.valid(parts) & parts.low_part_says_all();
                p.sound(parts.with_low_part_in_whole(), given, p.has(parts, x), x)
            });
            let own = scalar::truncated(p, whole, low.least, x);
            let by_halves = over_halves(p, whole, [x, x], |half| {
                branch(
                    p,
                    is_long(half, low),
                    of_long_half(p, (half, low, x)),
                    of_short_half(p, (half, low, x)),
                    x,
                )
            });
            let by_whole = Maybe::some(Parts { whole, low: own });
            let otherwise = branch(p, own.is_subset(low), by_whole, by_halves, x);
            branch(
                p,
                parts.low_part_says_all(),
                Maybe::some(by_low),
                otherwise,
                x,
            );
        });
        p.sound(parts.reduced(), p.valid(parts), p.has(parts, x), x)
    })
}
