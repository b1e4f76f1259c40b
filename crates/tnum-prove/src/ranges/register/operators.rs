//! The operators.

use tnum::internal::BitVector;
use tnum::internal::ranges::{Parts, Ranges};
use tnum_solver::Term;

use super::arcs::of_sums;
use super::state::{from_low, from_tnum, from_whole, of_results};
use crate::ranges::concrete::{Linear, Members, extend, shift_right, shipped};
use crate::ranges::lemma::{Proof, Statement, is_short};
use crate::ranges::scalar::{self, branch, over_halves};
use crate::ranges::sets::{Register, cut};

pub(crate) fn linear(p: &Proof, op: Linear, inputs: (Register, Register, Members)) -> Register {
    p.lemma(
        &format!("{op:?} on registers"),
        inputs,
        |p, inputs @ (a, b, members @ [x, y, z])| {
            p.by(|| {
                let (whole_a, whole_b, like) = (a.parts.whole, b.parts.whole, a.parts.low.least);
                let halves = (
                    scalar::as_half(p, whole_a, x),
                    scalar::as_half(p, whole_b, y),
                    members,
                );
                let of_halves = from_whole(p, scalar::linear_on_halves(p, op, halves), like, z);

                let tnums = (
                    scalar::tnum_of(p, whole_a, x),
                    scalar::tnum_of(p, whole_b, y),
                    members,
                );
                let tnum = scalar::linear_on_tnums(p, op, tnums);
                let of_tnums = from_tnum(p, tnum, like, z);

                let whole = scalar::linear(p, op, (whole_a, whole_b, members));
                let low = scalar::linear(
                    p,
                    op,
                    (
                        a.parts.low,
                        b.parts.low,
                        members.map(|word| cut(word, a.parts.low)),
                    ),
                );
                let (tnums_suffice, of_parts) = if op.is_bitwise() {
                    (
                        a.is_only_tnum() & b.is_only_tnum(),
                        of_results(p, whole, low, z),
                    )
                } else {
                    (
                        a.absorbs(b) | b.absorbs(a),
                        of_sums(p, op, inputs, Parts { whole, low }),
                    )
                };
                let otherwise = branch(p, tnums_suffice, of_tnums, of_parts, z);
                branch(p, a.is_narrow() & b.is_narrow(), of_halves, otherwise, z);
            });
            op.sound(p, shipped!(op, a, b), inputs)
        },
    )
}

pub(crate) fn complement(p: &Proof, a: Register, x: Term) -> Register {
    let low = scalar::complement(p, a.parts.low, cut(x, a.parts.low));
    p.same_member(low, [!cut(x, low), cut(!x, low)]);
    scalar::complement(p, a.parts.whole, x);
    a.complement()
}

pub(crate) fn shifted_left(p: &Proof, a: Register, count: Term, x: Term) -> Register {
    let Parts { whole, low } = a.parts;
    let half_width = low.least.width();
    let is_near = |count: Term| count.less_than(count.literal(half_width.into()));
    let low_count = |count: Term| {
        Term::select(
            is_near(count),
            count,
            count.wrapping_sub(count.literal(half_width.into())),
        )
        .zero_extend(half_width)
    };
    let low_result = |x: Term, count| x.zero_extend(half_width).shift_left_by(low_count(count));
    let move_up = |word: Term| word.zero_extend(2 * half_width).shift_left(half_width);
    p.lemma("halves of a left shift", [count, x], |p, [count, x]| {
        let (z, low) = (x.shift_left_by(count), low_result(x, count));
        let agree = Term::select(
            is_near(count),
            z.zero_extend(half_width).equals(low),
            z.equals(move_up(low)),
        );
        let holds = vec![agree, is_short(low_count(count))];
        Statement {
            result: [],
            given: p.for_each_count(count),
            holds,
        }
    });
    let (z, low_z) = (x.shift_left_by(count), low_result(x, count));
    let whole = scalar::shifted_left(p, whole, count, x);
    let low = scalar::shifted_left(p, low, low_count(count), cut(x, low));
    p.same_member(low, [low_z, cut(z, low)]);

    let moved = p.lemma("moved up", (low, low_z, z), |p, (low, low_z, z)| {
        let (whole, none) = (low.map(move_up), Ranges::constant(low_z.zero()));
        let when = p.has(low, low_z) & z.equals(move_up(low_z));
        p.sound(Parts { whole, low: none }, p.valid(low), when, z)
    });
    let common = scalar::meet(p, moved.whole, whole, z);
    let far = Parts {
        whole: branch(p, common.exists, common.value, moved.whole, z),
        ..moved
    };
    branch(
        p,
        is_near(count),
        of_results(p, whole, low, z),
        far.into(),
        z,
    );
    a.shifted_left(count)
}

pub(crate) fn shifted_right(
    p: &Proof,
    a: Register,
    (count, signed): (Term, bool),
    x: Term,
) -> Register {
    let (z, like) = (shift_right(x, count, signed), a.parts.low.least);
    let shifted = over_halves(p, a.parts.whole, [x, z], |half| {
        let half = p.lemma(
            "right shift of a half",
            (half, count, x),
            |p, (half, count, x)| {
                let shift = |word| shift_right(word, count, signed);
                p.sound(
                    half.map(shift),
                    p.valid(half) & p.for_each_count(count),
                    p.has(half, x),
                    shift(x),
                )
            },
        );
        p.lemma("from a half", (half, z), |p, (half, z)| {
            p.sound(Ranges::from(half), p.valid(half), p.has(half, z), z)
        });
        scalar::half_truncated(p, half, like, z);
        Parts::from_half(half, like)
    });
    p.same_member(a.parts.whole, [x, z]);
    p.same_member(a.parts.low, [x, z].map(|word| cut(word, a.parts.low)));
    branch(p, count.is_zero(), a, shifted.into(), z);
    a.shifted_right(count, signed)
}

pub(crate) fn extended_from(
    p: &Proof,
    a: Register,
    (bits, signed): (u32, bool),
    x: Term,
) -> Register {
    let Parts { whole, mut low } = a.parts;
    let (z, mut low_z) = (extend(x, bits, signed), cut(x, low));
    if bits > low_z.width() {
        p.same_member(low, [low_z, cut(z, low)]);
        of_results(
            p,
            scalar::extended_from(p, whole, (bits, signed), x),
            low,
            z,
        );
        return a.extended_from(bits, signed);
    } else if bits < low_z.width() {
        low = scalar::extended_from(p, low, (bits, signed), low_z);
        low_z = extend(low_z, bits, signed);
    }
    let of_low = from_low(p, low, signed, [low_z, x]);
    let written = extend(low_z.zero_extend(x.width()), low_z.width(), signed);
    p.same_member(of_low.parts.whole, [written, z]);
    p.same_member(low, [low_z, cut(z, low)]);
    if bits < low_z.width() {
        let of_both = of_results(
            p,
            scalar::extended_from(p, whole, (bits, signed), x),
            low,
            z,
        );
        branch(p, a.parts.low_part_says_all(), of_low, of_both, z);
    }
    a.extended_from(bits, signed)
}
