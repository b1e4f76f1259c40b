//! What is claimed of each operation.

use tnum::Relation;
use tnum::internal::ranges::{Maybe, Parts, Ranges};
use tnum::internal::{BitVector, Op};
use tnum_solver::Term;

use super::concrete::{Linear, extend, shift_right};
use super::lemma::{Proof, is_short};
use super::scalar;
use super::sets::{Register, Scalar, Set, cut, is_along};
use super::{nonlinear, register};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operation {
    /// The reduction of `a`, which for a scalar may be any limits.
    Reduce,
    Linear(Linear),
    Not,
    Mul,
    Divide(Op),
    /// By the count `y`.
    Shl,
    Shr {
        signed: bool,
    },
    Extend {
        bits: u32,
        signed: bool,
    },
    /// A cast to half the width.
    Truncate,
    /// A cast to half the width and back.
    CastBack {
        signed: bool,
    },
    MeetLow,
    Meet,
    /// For a member of the first operand, or of the second.
    Join {
        second: bool,
        widens: bool,
    },
    IsSubset,
    /// For a member of the first operand, or of the second; on the whole or the low halves.
    Assume {
        relation: Relation,
        second: bool,
        low: bool,
    },
    /// The wrapped range between the signed bounds of `a`, which may be any two numbers.
    Range,
    /// The conversions to the type: of the tnum of `a`, its whole, and its low half.
    FromTnum,
    FromWhole,
    FromLow,
}

/// Two operands, and a member of each.
pub(super) type Inputs<T> = (T, T, [Term; 2]);

/// Wherever `given` holds, `result` is valid, and has `member` if `when` holds too.
pub(super) struct Promise<T> {
    pub(super) result: Maybe<Term, T>,
    pub(super) given: Term,
    pub(super) when: Term,
    pub(super) member: Term,
}

impl Operation {
    /// The number that the result must have for the members `x` and `y`, and where it must.
    fn on_numbers(self, [x, y]: [Term; 2]) -> (Term, Term) {
        let (half_width, always) = ((x.width() / 2).max(1), Term::from(true));
        let low = |word: Term| word.zero_extend(half_width);
        match self {
            Self::FromLow => (extend(x, half_width, false), always),
            Self::Range
            | Self::FromTnum
            | Self::FromWhole
            | Self::Reduce
            | Self::IsSubset
            | Self::Join { second: false, .. } => (x, always),
            Self::Join { second: true, .. } => (y, always),
            Self::Linear(op) => (op.on_numbers(x, y), always),
            Self::Not => (!x, always),
            Self::Mul => (x.wrapping_mul(y), always),
            Self::Divide(op) => op.concrete(&[x, y]),
            Self::Shl => (x.shift_left_by(y), always),
            Self::Shr { signed } => (shift_right(x, y, signed), always),
            Self::Extend { bits, signed } => (extend(x, bits, signed), always),
            Self::Truncate => (low(x), always),
            Self::CastBack { signed } => (extend(x, half_width, signed), always),
            Self::Meet => (x, x.equals(y)),
            Self::MeetLow => (x, low(x).equals(low(y))),
            Self::Assume {
                relation,
                second,
                low: on_low_halves,
            } => {
                let [left, right] = if on_low_halves {
                    [low(x), low(y)]
                } else {
                    [x, y]
                };
                (if second { y } else { x }, relation.holds(left, right))
            }
        }
    }

    pub(super) fn is_shift(self) -> bool {
        matches!(self, Self::Shl | Self::Shr { .. })
    }

    fn allows_count(self, count: Term) -> Term {
        if self.is_shift() {
            is_short(count)
        } else {
            true.into()
        }
    }
}

/// `Scalar` or `Register`.
pub(super) trait Domain: Set {
    /// Whether the reduction takes bounds that are no members.
    const REDUCES_ANY_LIMITS: bool;

    /// Every number of the width.
    fn unknown(width: u32) -> Self;

    fn whole(self) -> Scalar;

    /// The shipped code's result, which must have `z`.
    fn run(operation: Operation, p: &Proof, inputs: Inputs<Self>, z: Term) -> Maybe<Term, Self>;

    /// Whether the shipped code holds `a` a subset of `b`.
    fn is_subset(p: &Proof, a: Self, b: Self, x: Term) -> Term;

    fn promise(
        operation: Operation,
        p: &Proof,
        inputs @ (a, b, members): Inputs<Self>,
    ) -> Promise<Self> {
        let ([x, y], (member, mut when)) = (members, operation.on_numbers(members));
        let mut given = p.valid(a) & p.valid(b) & operation.allows_count(y);
        when = when & p.has(a, x) & p.has(b, y);
        match operation {
            Operation::IsSubset => when = when & Self::is_subset(p, a, b, x),
            Operation::Reduce if Self::REDUCES_ANY_LIMITS => given = p.valid(a.whole().tnum),
            Operation::Meet => p.same_member(b, [y, x]),
            Operation::Range => {
                given = true.into();
                when = is_along(a.whole().signed_least, x, a.whole().signed_greatest);
            }
            _ => {}
        }
        let result = Self::run(operation, p, inputs, member);
        Promise {
            result,
            given,
            when,
            member,
        }
    }
}

impl Domain for Scalar {
    const REDUCES_ANY_LIMITS: bool = true;

    fn unknown(width: u32) -> Self {
        Ranges::unknown(Term::constant(0, width))
    }

    fn whole(self) -> Scalar {
        self
    }

    fn is_subset(_: &Proof, a: Self, b: Self, _: Term) -> Term {
        a.is_subset(b)
    }

    fn run(
        operation: Operation,
        p: &Proof,
        (a, b, [x, y]): Inputs<Self>,
        z: Term,
    ) -> Maybe<Term, Self> {
        let (inputs, like) = ((a, b, [x, y, z]), Term::constant(0, (x.width() / 2).max(1)));
        Maybe::some(match operation {
            Operation::Reduce => return scalar::reduced(p, a, x),
            Operation::Linear(op) => scalar::linear(p, op, inputs),
            Operation::Not => scalar::complement(p, a, x),
            Operation::Mul => nonlinear::times(p, inputs),
            Operation::Divide(op) => nonlinear::divided(p, op, inputs),
            Operation::Shl => scalar::shifted_left(p, a, y, x),
            Operation::Shr { signed } => scalar::shifted_right(p, a, (y, signed), x),
            Operation::Extend { bits, signed } => scalar::extended_from(p, a, (bits, signed), x),
            Operation::Truncate => scalar::truncated(p, a, like, x),
            Operation::CastBack { signed } => {
                let low = scalar::truncated(p, a, like, x);
                extended(p, low, signed, [x, z], Register::whole)
            }
            Operation::MeetLow => {
                let low = scalar::truncated(p, b, like, y);
                p.same_member(low, [cut(y, low), cut(x, low)]);
                return register::parts_reduced(p, Parts { whole: a, low }, x)
                    .map(|parts| parts.whole);
            }
            Operation::Meet => return scalar::meet(p, a, b, x),
            Operation::Join { widens: false, .. } => scalar::join(p, a, b, z),
            Operation::Join { widens: true, .. } => scalar::widen(p, a, b, z),
            Operation::IsSubset => b,
            Operation::Assume {
                relation, second, ..
            } => {
                return scalar::assumed(p, relation, (a, b, [x, y]), |a| a, scalar::narrowed)
                    .map(either(second));
            }
            Operation::Range => {
                let any = Self::unknown(x).tnum;
                let ends = [a.signed_least, a.signed_greatest];
                scalar::between(p, any, ends, x)
            }
            Operation::FromTnum => scalar::from_tnum(p, scalar::tnum_of(p, a, x), x),
            Operation::FromWhole | Operation::FromLow => unreachable!("a scalar has one part"),
        })
    }
}

impl Domain for Register {
    const REDUCES_ANY_LIMITS: bool = false;

    fn unknown(width: u32) -> Self {
        let (whole, low) = (Domain::unknown(width), Domain::unknown(width / 2));
        Parts { whole, low }.into()
    }

    fn whole(self) -> Scalar {
        self.parts.whole
    }

    fn is_subset(p: &Proof, a: Self, b: Self, x: Term) -> Term {
        register::is_subset(p, a, b, x)
    }

    fn run(
        operation: Operation,
        p: &Proof,
        (a, b, [x, y]): Inputs<Self>,
        z: Term,
    ) -> Maybe<Term, Self> {
        let (inputs, low) = ((a, b, [x, y, z]), a.parts.low);
        Maybe::some(match operation {
            Operation::Reduce => return register::reduced(p, a, x),
            Operation::Linear(op) => register::linear(p, op, inputs),
            Operation::Not => register::complement(p, a, x),
            Operation::Mul => nonlinear::register_times(p, inputs),
            Operation::Divide(op) => {
                let whole = nonlinear::divided(p, op, (a.parts.whole, b.parts.whole, [x, y, z]));
                register::from_whole(p, whole, low.least, z)
            }
            Operation::Shl => register::shifted_left(p, a, y, x),
            Operation::Shr { signed } => register::shifted_right(p, a, (y, signed), x),
            Operation::Extend { bits, signed } => register::extended_from(p, a, (bits, signed), x),
            Operation::Truncate | Operation::CastBack { .. } => {
                unreachable!("a register has one width")
            }
            Operation::MeetLow => return narrowed_low(p, Relation::Eq, (a, b, [x, y])),
            Operation::Meet => return register::meet(p, a, b, x),
            Operation::Join { widens: false, .. } => scalar::join(p, a, b, z),
            Operation::Join { widens: true, .. } => register::widen(p, a, b, z),
            Operation::IsSubset => b,
            Operation::Assume {
                relation,
                second,
                low,
            } => {
                let compared = |a: Self| if low { a.parts.low } else { a.parts.whole };
                let narrowed = if low {
                    narrowed_low
                } else {
                    register::narrowed
                };
                return scalar::assumed(p, relation, (a, b, [x, y]), compared, narrowed)
                    .map(either(second));
            }
            Operation::Range => {
                let ends = [a.whole().signed_least, a.whole().signed_greatest];
                register::wrapping_range(p, <Self as Domain>::unknown(x.width()).parts, ends, x)
            }
            Operation::FromTnum => {
                register::from_tnum(p, scalar::tnum_of(p, a.whole(), x), low.least, x)
            }
            Operation::FromWhole => register::from_whole(p, a.whole(), low.least, x),
            Operation::FromLow => extended(p, low, false, [x, z], |register| register),
        })
    }
}

/// A `part` of the register made of `low`. If that has the low half of `x`, the part has `z`.
fn extended<T: Set>(
    p: &Proof,
    low: Scalar,
    signed: bool,
    [x, z]: [Term; 2],
    part: fn(Register) -> T,
) -> T {
    let low_x = cut(x, low);
    let result = part(register::from_low(p, low, signed, [low_x, x]));
    let written = extend(low_x.zero_extend(x.width()), low_x.width(), signed);
    p.same_member(result, [written, z]);
    result
}

fn narrowed_low(
    p: &Proof,
    relation: Relation,
    (a, b, [x, y]): Inputs<Register>,
) -> Maybe<Term, Register> {
    register::narrowed_low(p, relation, (a, b.parts.low, [x, cut(y, b.parts.low)]))
}

pub(super) fn either<T>(second: bool) -> impl Fn((T, T)) -> T {
    move |(a, b)| if second { b } else { a }
}
