//! Making a register, and its lattice.

use tnum::Tnum;
use tnum::internal::BitVector;
use tnum::internal::ranges::{Gap, Maybe, Parts, State};
use tnum_solver::Term;

use super::parts::parts_reduced;
use crate::ranges::concrete::extend;
use crate::ranges::lemma::{Proof, Statement};
use crate::ranges::scalar::{self, Joined, branch, join};
use crate::ranges::sets::{Pair, Register, Scalar, cut, is_outside};

pub(crate) type Partial = Maybe<Term, Register>;

impl Joined for Register {
    fn join_parts(self, p: &Proof, other: Self, z: Term) {
        let parts = join(p, self.parts, other.parts, z);
        avoids(p, self, other.gap, z);
        avoids(p, other, self.gap, z);
        p.hide([self.avoids(other.gap), other.avoids(self.gap)]);
        let gap = self.shared_gap(other);
        p.fact("shared gap", (self, other, z), |p, (a, b, z)| {
            let [is_own, is_others] = [b.avoids(a.gap), a.avoids(b.gap)];
            p.hide([is_own, is_others]);
            let [is_outside_own, is_outside_others] = [a.gap, b.gap].map(|gap| is_outside(gap, z));
            let is_in_a = is_outside_own & is_others.implies(is_outside_others);
            let is_in_b = is_outside_others & is_own.implies(is_outside_own);
            (is_in_a | is_in_b).implies(is_outside(a.shared_gap(b), z))
        });
        p.hide(gap);
        let with_gap = keeping(p, parts, gap, z);
        branch(
            p,
            self.gap.is_open() | other.gap.is_open(),
            with_gap,
            parts.into(),
            z,
        );
    }
}

fn avoids(p: &Proof, a: Register, gap: Gap<Term>, x: Term) {
    p.fact("avoids", (a, gap, x), |p, (a, gap, x)| {
        (p.valid(a) & p.has(a, x) & a.avoids(gap)).implies(is_outside(gap, x))
    });
}

fn keeping(p: &Proof, parts: Pair, gap: Gap<Term>, x: Term) -> Register {
    p.hide(gap.cuts(parts.whole));
    p.fact(
        "gap or none",
        (gap, gap.cuts(parts.whole), x),
        |_, (gap, is_kept, x)| is_outside(gap, x).implies(is_outside(gap.only_if(is_kept), x)),
    );
    State::keeping(parts, gap)
}

pub(crate) fn reduced(p: &Proof, state: Register, x: Term) -> Partial {
    p.lemma("reduction of a register", (state, x), |p, (state, x)| {
        let (Parts { whole, low }, gap) = (state.parts, state.gap);
        p.by(|| {
            let parts = parts_reduced(p, state.parts, x).value;
            let side = |ends| {
                let whole = scalar::within(p, parts.whole, ends, x);
                whole.and_then(|whole| parts_reduced(p, Parts { whole, ..parts }, x))
            };
            let sides = join(
                p,
                side([x.zero(), gap.below]),
                side([gap.above, x.ones()]),
                x,
            );
            let trimmed = branch(
                p,
                State::has_bound_in(parts, gap),
                sides,
                Maybe::some(parts),
                x,
            );
            let with_gap = trimmed.map(|parts| keeping(p, parts, gap, x));
            branch(p, gap.is_open(), with_gap, Maybe::some(parts.into()), x);
        });
        p.sound(
            State::reduced(whole, low, gap),
            p.valid(state),
            p.has(state, x),
            x,
        )
    })
}

pub(super) fn reduced_from(
    p: &Proof,
    whole: Scalar,
    low: Scalar,
    gap: Gap<Term>,
    x: Term,
) -> Partial {
    let parts = Parts { whole, low };
    reduced(p, State { parts, gap }, x)
}

pub(crate) fn of_results(p: &Proof, whole: Scalar, low: Scalar, z: Term) -> Register {
    let parts = Parts { whole, low };
    let reduced = parts_reduced(p, parts, z);
    branch(p, reduced.exists, reduced.value, parts, z).into()
}

pub(crate) fn from_whole(p: &Proof, whole: Scalar, like: Term, x: Term) -> Register {
    scalar::truncated(p, whole, like, x);
    State::from_whole(whole, like)
}

/// `x` has the low half's width, and `like` the whole's.
pub(crate) fn from_low(p: &Proof, low: Scalar, signed: bool, [x, like]: [Term; 2]) -> Register {
    p.lemma("from the low half", (low, x, like), |p, (low, x, like)| {
        let z = extend(x.zero_extend(like.width()), x.width(), signed);
        p.sound(
            State::from_low(low, signed, like),
            p.valid(low),
            p.has(low, x),
            z,
        )
    })
}

pub(crate) fn from_tnum(p: &Proof, tnum: Tnum<Term>, like: Term, x: Term) -> Register {
    p.lemma(
        "register from a tnum",
        (tnum, like, x),
        |p, (tnum, like, x)| {
            p.sound(
                State::from_tnum(tnum, like),
                p.valid(tnum),
                p.has(tnum, x),
                x,
            )
        },
    )
}

pub(crate) fn meet(p: &Proof, a: Register, b: Register, x: Term) -> Partial {
    let whole = scalar::meet(p, a.parts.whole, b.parts.whole, x).value;
    let low = scalar::meet(p, a.parts.low, b.parts.low, cut(x, a.parts.low)).value;
    reduced_from(p, whole, low, merged(p, a.gap, b.gap, x), x);
    a.meet(b)
}

pub(super) fn merged(p: &Proof, a: Gap<Term>, b: Gap<Term>, x: Term) -> Gap<Term> {
    p.lemma("merged gaps", (a, b, x), |p, (a, b, x)| {
        let length = |gap: Gap<Term>| gap.above.wrapping_sub(gap.below).only_if(gap.is_open());
        p.hide(length(a).less_than(length(b)));
        let given = is_outside(a, x) & is_outside(b, x);
        for (first, second) in [(a, b), (b, a)] {
            p.fact(
                "transitivity",
                [x, first.below, second.above],
                |_, [x, below, above]| {
                    (!below.less_than(x) & below.less_than(above)).implies(x.less_than(above))
                },
            );
        }
        Statement {
            result: a.merged(b),
            given,
            holds: vec![is_outside(a.merged(b), x)],
        }
    })
}

pub(crate) fn is_subset(p: &Proof, a: Register, b: Register, x: Term) -> Term {
    avoids(p, a, b.gap, x);
    scalar_is_subset(p, a.parts.whole, b.parts.whole, x);
    scalar_is_subset(p, a.parts.low, b.parts.low, cut(x, a.parts.low));
    a.is_subset(b)
}

fn scalar_is_subset(p: &Proof, a: Scalar, b: Scalar, x: Term) {
    p.fact("subset", (a, b, x), |p, (a, b, x)| {
        (p.valid(b) & a.is_subset(b) & p.has(a, x)).implies(p.has(b, x))
    });
}

pub(crate) fn widen(p: &Proof, a: Register, b: Register, x: Term) -> Register {
    let joined = join(p, a.parts, b.parts, x);
    let low = scalar::widen(p, a.parts.low, b.parts.low, cut(x, a.parts.low));
    let in_block = p.lemma(
        "widened in a block",
        (joined, low, x),
        |p, (joined, low, x)| {
            let result = Parts::in_block(joined.whole.least & joined.upper_bits(), low).whole;
            let given = p.valid(joined) & p.valid(low) & joined.is_in_one_block();
            p.sound(result, given, p.has(joined, x) & p.has(low, cut(x, low)), x)
        },
    );
    let whole = branch(
        p,
        joined.is_in_one_block(),
        in_block,
        scalar::widen(p, a.parts.whole, b.parts.whole, x),
        x,
    );
    let widened = keeping(
        p,
        of_results(p, whole, low, x).parts,
        a.gap.only_if(b.avoids(a.gap)),
        x,
    );
    branch(p, is_subset(p, b, a, x), a, widened, x);
    a.widen(b)
}
