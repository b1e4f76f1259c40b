//! The lemmas about multiplication and division.
//!
//! No solver can multiply at 64 bits, so two things are taken on trust: that the operator on tnums
//! is sound, and that products and quotients grow with their operands.

use tnum::Tnum;
use tnum::internal::ranges::{Divide, Half, Maybe, Ranges, unchecked_tnum};
use tnum::internal::{BitVector, Choice, Op, concrete};
use tnum_solver::Term;

use super::concrete::Members;
use super::lemma::{Proof, Statement};
use super::numbers::{as_numbers, as_terms};
use super::register;
use super::scalar::{self, branch, join, unpack};
use super::sets::{Register, Scalar, cut, is_along, is_between};

/// The operator on tnums: itself on constants, and otherwise some function of its operands.
fn on_tnums(op: Op, a: Tnum<Term>, b: Tnum<Term>) -> Tnum<Term> {
    if let (Some(x), Some(y)) = (as_numbers(a), as_numbers(b)) {
        return op.apply(&[x, y]).map_or(a, as_terms);
    }
    let operands = [a.value(), a.mask(), b.value(), b.mask()];
    let word = |part| Term::variable(&format!("{part} of {op}{operands:?}"), a.width());
    unchecked_tnum(word("value"), word("mask"))
}

/// The same, assumed to be sound for these members.
fn sound_on_tnums(
    p: &Proof,
    op: Op,
    a: Tnum<Term>,
    b: Tnum<Term>,
    [x, y, z]: Members,
) -> Tnum<Term> {
    let (result, (concrete, is_defined)) = (on_tnums(op, a, b), op.concrete(&[x, y]));
    let when = p.has(a, x) & p.has(b, y) & z.equals(concrete) & is_defined;
    p.assume((p.valid(a) & p.valid(b)).implies(p.valid(result) & when.implies(p.has(result, z))));
    result
}

fn magnitudes_are_between(p: &Proof, a: Half<Term>, x: Term) -> [Term; 3] {
    p.fact("magnitudes", (a, x), |p, (a, x)| {
        let (low, high) = a.magnitudes();
        let is_inside =
            is_between(low, concrete::abs(x), high) & x.has_sign().equals(a.is_negative());
        (p.valid(a) & p.has(a, x)).implies(is_inside & (a.low.is_zero() | !low.is_zero()))
    });
    [a.magnitudes().0, concrete::abs(x), a.magnitudes().1]
}

/// The product of two magnitudes, given that of the numbers.
fn signs_of_product(p: &Proof, inputs: [Term; 4]) {
    p.law("signs of a product", inputs, |_, [x, y, size_x, size_y]| {
        let (product, size) = (x.wrapping_mul(y), size_x.wrapping_mul(size_y));
        Statement {
            result: [product, size],
            given: size_x.equals(concrete::abs(x)) & size_y.equals(concrete::abs(y)),
            holds: vec![product.equals(size.negated_if(x.has_sign() ^ y.has_sign()))],
        }
    });
}

fn times_on_halves(p: &Proof, a: Half<Term>, b: Half<Term>, members: Members) -> Scalar {
    let corners = |a: Half<Term>, b: Half<Term>| {
        let ends = |half: Half<Term>| {
            let pick =
                |if_negative, otherwise| Term::select(half.is_negative(), if_negative, otherwise);
            [pick(half.high, half.low), pick(half.low, half.high)]
        };
        [0, 1]
            .map(|end| (ends(a)[end], ends(b)[end]))
            .map(|(x, y)| [x, y, x.wrapping_mul(y)])
    };
    for (half, x) in [(a, members[0]), (b, members[1])] {
        unpack(p, half, x);
    }
    p.fact("corners", (a, b), |p, (a, b)| {
        let are_members = corners(a, b).map(|[x, y, _]| p.has(a.tnum, x) & p.has(b.tnum, y));
        (p.valid(a) & p.valid(b)).implies(Term::all(are_members))
    });
    let [nearest, farthest] = corners(a, b);
    let [tnum, ..] = [members, nearest, farthest]
        .map(|members| sound_on_tnums(p, Op::Mul, a.tnum, b.tnum, members));

    let ends = a.product_ends(b);
    p.hide((
        ends,
        [nearest[2], farthest[2], members[0].wrapping_mul(members[1])],
    ));
    p.fact(
        "product on intervals",
        (a, b, tnum, members),
        |p, (a, b, tnum, [x, y, z])| {
            let (sizes_x, sizes_y) = (
                magnitudes_are_between(p, a, x),
                magnitudes_are_between(p, b, y),
            );
            let [nearest, farthest] = corners(a, b);
            for ([x, y, _], index) in [nearest, [x, y, z], farthest].into_iter().zip(0..) {
                signs_of_product(p, [x, y, sizes_x[index], sizes_y[index]]);
            }
            let sizes = products_grow(p, (sizes_x, sizes_y));
            let is_negative = a.is_negative() ^ b.is_negative();
            p.fact(
                "mirrored range",
                (sizes, is_negative),
                |p, ([low, size, high], is_negative)| {
                    p.either_way(is_negative);
                    let [start, end] = [(high, low), (low, high)]
                        .map(|(other, own)| Term::select(is_negative, other.wrapping_neg(), own));
                    is_along(low, size, high).implies(is_along(
                        start,
                        size.negated_if(is_negative),
                        end,
                    ))
                },
            );
            let Maybe {
                exists,
                value: (start, end),
            } = a.product_ends(b);
            p.same_number([sizes[1].negated_if(is_negative), z], |z| {
                is_along(start, z, end)
            });
            let (are_valid, is_product) = (
                p.valid(a) & p.valid(b),
                p.has(a, x) & p.has(b, y) & z.equals(x.wrapping_mul(y)),
            );
            let has_corners = p.has(tnum, nearest[2]) & p.has(tnum, farthest[2]);
            p.first([(are_valid & is_product).implies(sizes[1].negated_if(is_negative).equals(z))]);
            (are_valid & has_corners).implies(p.has(tnum, start) & p.has(tnum, end))
                & (are_valid & is_product & exists).implies(is_along(start, z, end))
        },
    );
    p.fact(
        "range or all",
        (tnum, ends, members[2]),
        |p, (tnum, ends, z)| {
            p.either_way(ends.exists);
            let ((first, last), (start, end)) = (ends.value, or_extremes(ends, tnum));
            let has_ends = |start, end| p.has(tnum, start) & p.has(tnum, end);
            let is_inside = p.has(tnum, z) & ends.exists.implies(is_along(first, z, last));
            has_ends(first, last)
                .implies(has_ends(start, end) & is_inside.implies(is_along(start, z, end)))
        },
    );
    scalar::between(p, tnum, or_extremes(ends, tnum).into(), members[2]);
    a.times(b, tnum)
}

fn or_extremes(ends: Maybe<Term, (Term, Term)>, tnum: Tnum<Term>) -> (Term, Term) {
    Choice::choose(ends.exists, ends.value, (tnum.least(), tnum.greatest()))
}

/// The low words of three products, which lie in order if they differ by less than a turn.
fn products_grow(p: &Proof, factors: ([Term; 3], [Term; 3])) -> [Term; 3] {
    let is_in_order = |(high, low): ([Term; 3], [Term; 3])| {
        let is_less = |i: usize, j: usize| {
            high[i].less_than(high[j]) | (high[i].equals(high[j]) & low[i].less_than(low[j]))
        };
        !is_less(1, 0) & !is_less(2, 1)
    };
    let products = p.law("products grow", factors, |_, (x, y)| {
        let [high, low] =
            [Term::mul_high, Term::wrapping_mul].map(|part| [0, 1, 2].map(|i| part(x[i], y[i])));
        Statement {
            result: (high, low),
            given: is_between(x[0], x[1], x[2]) & is_between(y[0], y[1], y[2]),
            holds: vec![is_in_order((high, low))],
        }
    });
    p.fact("less than a turn", products, |_, (high, low)| {
        let is_short = high[2]
            .wrapping_sub(high[0])
            .equals(low[0].one_if(low[2].less_than(low[0])));
        (is_in_order((high, low)) & is_short).implies(is_along(low[0], low[1], low[2]))
    });
    products.1
}

pub(super) fn times(p: &Proof, inputs: (Scalar, Scalar, Members)) -> Scalar {
    p.lemma(
        "product of scalars",
        inputs,
        |p, inputs @ (a, b, members @ [x, y, z])| {
            scalar::binary(
                p,
                inputs,
                |a, b| times_on_halves(p, a, b, members),
                a.is_all_multiples() | b.is_all_multiples(),
                |a, b| sound_on_tnums(p, Op::Mul, a, b, members),
            );
            let when = p.has(a, x) & p.has(b, y) & z.equals(x.wrapping_mul(y));
            p.sound(
                a.times(b, |a, b| on_tnums(Op::Mul, a, b)),
                p.valid(a) & p.valid(b),
                when,
                z,
            )
        },
    )
}

pub(super) fn register_times(
    p: &Proof,
    (a, b, members @ [_, _, z]): (Register, Register, Members),
) -> Register {
    let (whole_a, whole_b, low) = (a.parts.whole, b.parts.whole, a.parts.low);
    let whole = times(p, (whole_a, whole_b, members));
    let low = times(p, (low, b.parts.low, members.map(|word| cut(word, low))));
    let are_small = (whole_a.greatest | whole_b.greatest)
        .shift_right(low.least.width() - 1)
        .is_zero();
    branch(
        p,
        are_small,
        register::from_whole(p, whole, low.least, z),
        register::of_results(p, whole, low, z),
        z,
    );
    let multiply = |a, b| on_tnums(Op::Mul, a, b);
    a.times(b, multiply, multiply)
}

/// The shipped code's division, and the operator on tnums that it is given.
fn division(op: Op) -> (Divide, Op) {
    match op {
        Op::Udiv => (Divide::UDIV, Op::CheckedUdiv),
        Op::Urem => (Divide::UREM, Op::CheckedUrem),
        Op::Sdiv => (Divide::SDIV, op),
        _ => (Divide::SREM, op),
    }
}

fn quotients_grow(p: &Proof, sizes: ([Term; 3], [Term; 3])) {
    p.law("quotients grow", sizes, |_, (x, y)| {
        let [quotient, rest] =
            [Term::quotient, Term::remainder].map(|part| [0, 1, 2].map(|i| part(x[i], y[2 - i])));
        Statement {
            result: (quotient, rest),
            given: is_between(x[0], x[1], x[2]) & is_between(y[0], y[1], y[2]) & !y[0].is_zero(),
            holds: vec![
                is_between(quotient[0], quotient[1], quotient[2]),
                rest[1].less_than(y[1]) & !x[1].less_than(rest[1]),
                (quotient[0].equals(quotient[2])).implies(is_between(rest[0], rest[1], rest[2])),
            ],
        }
    });
}

pub(super) fn divided(p: &Proof, op: Op, inputs @ (a, b, _): (Scalar, Scalar, Members)) -> Scalar {
    // Some members show that there is a result.
    let (x, y) = (scalar::has_least(p, a), scalar::has_least(p, b));
    divided_members(p, op, (a, b, [x, y, op.concrete(&[x, y]).0]));
    divided_members(p, op, inputs)
}

fn divided_members(
    p: &Proof,
    op: Op,
    inputs @ (a, b, members @ [x, y, z]): (Scalar, Scalar, Members),
) -> Scalar {
    let (divide, tnum_op) = division(op);
    p.hide(op.concrete(&[x, y]).0);
    let nonzero = scalar::within(p, b, [y.one(), y.ones()], y);
    p.fact("other than 0", y, |_, y| {
        y.is_zero() | is_between(y.one(), y, y.ones())
    });
    p.fact("divisors other than 0", b, |p, b| {
        let nonzero = b.within(b.least.one(), b.least.ones());
        (p.valid(b) & nonzero.exists).implies(!nonzero.value.least.is_zero())
    });
    p.fact("halves without 0", nonzero.value, |p, b| {
        (p.valid(b) & !b.least.is_zero())
            .implies(!b.first_half().low.is_zero() & !b.last_half().low.is_zero())
    });
    let by_nonzero = scalar::over_pairs(p, (a, nonzero.value, members), |a, b| {
        unpack(p, a, x);
        unpack(p, b, y);
        p.fact(
            &format!("{op} on intervals"),
            (a, b, members),
            |p, (a, b, [x, y, z])| {
                let sizes = |half: Half<Term>, x| {
                    let signed = magnitudes_are_between(p, half, x);
                    if divide.signed {
                        signed
                    } else {
                        [half.low, x, half.high]
                    }
                };
                quotients_grow(p, (sizes(a, x), sizes(b, y)));
                let (start, end) = a.division_ends(b, divide);
                let given = p.valid(a) & p.valid(b) & !b.low.is_zero() & p.has(a, x) & p.has(b, y);
                (given & z.equals(op.concrete(&[x, y]).0)).implies(is_along(start, z, end))
            },
        );
        p.hide(a.division_ends(b, divide));
        let tnum = sound_on_tnums(p, tnum_op, a.tnum, b.tnum, members);
        scalar::along(
            p,
            scalar::from_tnum(p, tnum, z),
            a.division_ends(b, divide).into(),
            z,
        )
    });
    let by_nonzero = branch(p, nonzero.exists, by_nonzero, Maybe::none(a), z);

    let by_zero = |a: Scalar| {
        if divide.remainder {
            a
        } else {
            Ranges::constant(a.least.zero())
        }
    };
    let by_zero = p.lemma("division by 0", inputs, |p, (a, b, [x, y, z])| {
        p.law("divisor 0", [x, y], |_, [x, y]| {
            let result = op.concrete(&[x, y]).0;
            let holds = vec![result.equals(if divide.remainder { x } else { y })];
            Statement {
                result,
                given: y.is_zero(),
                holds,
            }
        });
        p.same_member(a, [x, z]);
        let result = Maybe::some(by_zero(a)).only_if(b.least.is_zero());
        let when = p.has(a, x) & p.has(b, y) & y.is_zero() & z.equals(op.concrete(&[x, y]).0);
        p.sound(result, p.valid(a), when, z)
    });
    join(p, by_zero, by_nonzero, z);
    a.divided(b, divide, |a, b| Maybe::some(on_tnums(tnum_op, a, b)))
}
