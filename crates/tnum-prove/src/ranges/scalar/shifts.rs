//! Casts and shifts.

use tnum::Tnum;
use tnum::internal::BitVector;
use tnum::internal::ranges::{Half, Ranges, unchecked_tnum};
use tnum_solver::Term;

use super::halves::{branch, from_tnum, over_halves, tnum_of, unpack};
use crate::ranges::concrete::{extend, shift_right};
use crate::ranges::lemma::{Proof, Statement, is_short};
use crate::ranges::sets::{Scalar, Words, cut, is_along};

/// The low bits of a half, as many as `like` has.
pub(crate) fn half_truncated(p: &Proof, half: Half<Term>, like: Term, x: Term) -> Scalar {
    p.lemma("truncated half", (half, like, x), |p, (half, like, x)| {
        let low = half.truncated(like);
        p.sound(low, p.valid(half), p.has(half, x), cut(x, low))
    })
}

pub(crate) fn truncated(p: &Proof, a: Scalar, like: Term, x: Term) -> Scalar {
    p.lemma("truncated", (a, like, x), |p, (a, like, x)| {
        let (upper, z) = (
            !like.ones().zero_extend(x.width()),
            x.zero_extend(like.width()),
        );
        let cut = |word: Term| word.zero_extend(like.width());
        p.by(|| {
            let short = p.lemma("truncated, if narrow", (a, like, x), |p, (a, like, x)| {
                let given = p.valid(a) & a.varies_only_below(like.width() - 1);
                p.sound(a.map(cut), given, p.has(a, x), cut(x))
            });
            let of_tnum = p.lemma("truncated tnum", (a, x), |p, (a, x)| {
                let tnum = unchecked_tnum(cut(a.tnum.value()), cut(a.tnum.mask()));
                p.sound(Ranges::from(tnum), p.valid(a), p.has(a, x), cut(x))
            });
            let of_halves = over_halves(p, a, [x, z], |half| half_truncated(p, half, like, x));
            let long = branch(p, first_is_arc(a, upper), of_halves, of_tnum, z);
            branch(p, a.varies_only_below(like.width() - 1), short, long, z);
        });
        p.sound(a.truncated(like), p.valid(a), p.has(a, x), z)
    })
}

fn first_is_arc(a: Scalar, upper: Term) -> Term {
    Half {
        high: a.signed_greatest,
        ..a.as_half()
    }
    .is_arc_below(upper)
}

/// The bits that a left shift drops.
fn dropped(count: Term) -> Term {
    !count.ones().shift_right_by(count)
}

fn tnum_shifted_left(p: &Proof, tnum: Tnum<Term>, count: Term, x: Term) -> Tnum<Term> {
    p.lemma(
        "left shift of a tnum",
        (tnum, count, x),
        |p, (tnum, count, x)| {
            let result = tnum.map_words(&mut |word| word.shift_left_by(count));
            p.sound(
                result,
                p.valid(tnum) & p.for_each_count(count),
                p.has(tnum, x),
                x.shift_left_by(count),
            )
        },
    )
}

fn half_shifted_left(p: &Proof, half: Half<Term>, count: Term, x: Term) -> Scalar {
    let is_high_mask = |upper: Term| !(!upper).intersects(upper.wrapping_neg());
    let is_along_below = |upper: Term, [start, x, end]: [Term; 3]| {
        is_along(start & !upper, x & !upper, end & !upper)
    };
    let [start, end] = p.lemma(
        "ends of the low bits",
        (half, dropped(count), x),
        |p, (half, upper, x)| {
            let is_arc = half.is_arc_below(upper);
            let [start, end] = [
                (half.low, half.tnum.least()),
                (half.high, half.tnum.greatest()),
            ]
            .map(|(end, extreme)| Term::select(is_arc, end, extreme));
            Statement {
                result: [start, end],
                given: p.valid(half) & is_high_mask(upper),
                holds: vec![
                    p.has(half.tnum, start),
                    p.has(half.tnum, end),
                    p.has(half, x)
                        .implies(is_along_below(upper, [start, x, end])),
                ],
            }
        },
    );
    p.lemma(
        "order after a left shift",
        (count, [start, x, end]),
        |p, (count, words)| {
            let [start, x, end] = words.map(|word| word.shift_left_by(count));
            let keeps_order =
                is_along_below(dropped(count), words).implies(is_along(start, x, end));
            Statement {
                result: [],
                given: p.for_each_count(count),
                holds: vec![is_high_mask(dropped(count)), keeps_order],
            }
        },
    );
    unpack(p, half, x);
    let [tnum, ..] = [start, end, x].map(|member| tnum_shifted_left(p, half.tnum, count, member));
    let inputs = (tnum, [start, end, x].map(|word| word.shift_left_by(count)));
    p.lemma(
        "between, with all of the tnum",
        inputs,
        |p, (tnum, [start, end, z])| {
            let result = Ranges {
                tnum,
                ..Ranges::between(tnum, start, end)
            };
            p.sound(
                result,
                p.has(tnum, start) & p.has(tnum, end),
                p.has(tnum, z) & is_along(start, z, end),
                z,
            )
        },
    )
}

pub(crate) fn shifted_left(p: &Proof, a: Scalar, count: Term, x: Term) -> Scalar {
    p.lemma("left shift", (a, count, x), |p, (a, count, x)| {
        let z = x.shift_left_by(count);
        p.by(|| {
            let of_tnum = tnum_shifted_left(p, tnum_of(p, a, x), count, x);
            let of_halves = over_halves(p, a, [x, z], |half| half_shifted_left(p, half, count, x));
            branch(
                p,
                first_is_arc(a, dropped(count)),
                of_halves,
                from_tnum(p, of_tnum, z),
                z,
            );
        });
        p.sound(
            a.shifted_left(count),
            p.valid(a) & is_short(count),
            p.has(a, x),
            z,
        )
    })
}

pub(crate) fn shifted_right(
    p: &Proof,
    a: Scalar,
    (count, signed): (Term, bool),
    x: Term,
) -> Scalar {
    p.lemma("right shift", (a, count, x), |p, (a, count, x)| {
        let given = p.valid(a) & p.for_each_count(count);
        p.sound(
            a.shifted_right(count, signed),
            given,
            p.has(a, x),
            shift_right(x, count, signed),
        )
    })
}

pub(crate) fn extended_from(p: &Proof, a: Scalar, (bits, signed): (u32, bool), x: Term) -> Scalar {
    p.lemma("extension", (a, x), |p, (a, x)| {
        let spare = x.literal((x.width() - bits).into());
        let (moved_up, z) = (x.shift_left_by(spare), extend(x, bits, signed));
        let result = shifted_right(p, shifted_left(p, a, spare, x), (spare, signed), moved_up);
        p.same_member(result, [shift_right(moved_up, spare, signed), z]);
        p.sound(a.extended_from(bits, signed), p.valid(a), p.has(a, x), z)
    })
}
