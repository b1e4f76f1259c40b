//! What a call is given, and what it must leave behind.

use std::sync::Arc;

use tnum::internal::Op;

use super::bpf;
use super::state::{Parts, is_ordered};
use crate::contract::{Case, Specification};
use crate::machine::Word;

/// The concrete 64-bit numbers that a rule is about: up to three operands, and one more word that
/// picks among the results where the operands leave a choice.
pub(super) type Members<W> = [W; 4];

/// A number that follows from the members.
#[derive(Clone)]
pub(super) enum Number {
    Member(usize),
    /// The result of an instruction of this many bits on the first two members.
    Computed(Op, u32),
    /// The low `from` bits of the first member, extended to `to` bits and then with zeros.
    Extended {
        from: u32,
        to: u32,
        is_signed: bool,
    },
    /// The low bits of the first member, with their bytes reversed.
    Swapped(u32),
    Result(Arc<Specification>),
}

pub(super) const X: Number = Number::Member(0);
pub(super) const Y: Number = Number::Member(1);

fn case_of<W: Word>(specification: &Specification, members: Members<W>) -> Case<W> {
    let [a, b, c, choice] = members.map(|word| word.resize(specification.bits, false));
    Case {
        members: [a, b, c],
        masks: [a.zero(); 3],
        choice,
    }
}

impl Number {
    pub(super) fn of<W: Word>(&self, members: Members<W>) -> W {
        let [x, y, ..] = members;
        let number = match *self {
            Self::Member(index) => members[index],
            Self::Computed(op, bits) => bpf::compute(op, bits, [x, y]),
            Self::Extended {
                from,
                to,
                is_signed,
            } => x.resize(from, false).resize(to, is_signed),
            Self::Swapped(bits) => x.resize(bits, false).bytes_swapped(),
            Self::Result(ref specification) => {
                specification.concrete(&case_of(specification, members)).0
            }
        };
        number.resize(64, false)
    }
}

/// That some parts of a state hold a number.
#[derive(Clone)]
pub(super) struct Holding {
    /// Counts the states among the inputs, or among the outputs.
    pub(super) state: usize,
    pub(super) parts: Parts,
    pub(super) number: Number,
}

pub(super) fn holding(state: usize, parts: Parts, number: Number) -> Holding {
    Holding {
        state,
        parts,
        number,
    }
}

/// What the members must meet.
#[derive(Clone, Default)]
pub(super) enum Condition {
    #[default]
    Always,
    /// A comparison of the first two members, in their low bits, has this outcome.
    Compares {
        relation: Op,
        bits: u32,
        holds: bool,
    },
    /// The second member is below this.
    CountBelow(u32),
    /// The second member's low bits are not all 0.
    NonzeroDivisor(u32),
    /// The first member lies from the second to the third.
    Between {
        bits: u32,
        is_signed: bool,
    },
    Admitted(Arc<Specification>),
}

impl Condition {
    pub(super) fn of<W: Word>(&self, members: Members<W>) -> W::Bool {
        let low = |bits| members.map(|word| word.resize(bits, false));
        match *self {
            Self::Always => W::truth(true),
            Self::Compares {
                relation,
                bits,
                holds,
            } => relation.concrete(&low(bits)[..2]).0.is_zero() ^ W::truth(holds),
            Self::CountBelow(end) => members[1].less_than(W::from_bits(end.into(), 64)),
            Self::NonzeroDivisor(bits) => !low(bits)[1].is_zero(),
            Self::Between { bits, is_signed } => {
                let [x, min, max, _] = low(bits);
                is_ordered(min, x, is_signed) & is_ordered(x, max, is_signed)
            }
            Self::Admitted(ref specification) => {
                specification.admits(&case_of(specification, members))
            }
        }
    }
}

/// What the integer that a function returns must be, or what it says.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Returned {
    #[default]
    Nothing,
    /// If it is negative, the program is rejected, and nothing is promised.
    ErrorIfNegative,
    /// The promises are made only if it is true.
    PromisesIfTrue,
    /// This, or a negative number for "either way".
    Decision(bool),
    Truth(bool),
    /// True only if the first two members are equal in these low bits.
    TrueOnlyIfEqual(u32),
    /// A bound on the first member.
    Bound {
        bits: u32,
        is_signed: bool,
        is_upper: bool,
    },
}

impl Returned {
    pub(super) fn makes_promises<W: Word>(self, result: W) -> W::Bool {
        match self {
            Self::ErrorIfNegative => !result.has_sign(),
            Self::PromisesIfTrue => !result.is_zero(),
            _ => W::truth(true),
        }
    }

    pub(super) fn is_right<W: Word>(self, result: W, members: Members<W>) -> W::Bool {
        match self {
            Self::Nothing | Self::ErrorIfNegative | Self::PromisesIfTrue => W::truth(true),
            Self::Decision(is_taken) => {
                result.has_sign() | result.equals(result.literal(is_taken.into()))
            }
            Self::Truth(truth) => result.is_zero() ^ W::truth(truth),
            Self::TrueOnlyIfEqual(bits) => {
                result.is_zero() | (members[0] ^ members[1]).resize(bits, false).is_zero()
            }
            Self::Bound {
                bits,
                is_signed,
                is_upper,
            } => {
                let [bound, x] = [result, members[0]].map(|word| word.resize(bits, false));
                if is_upper {
                    is_ordered(x, bound, is_signed)
                } else {
                    is_ordered(bound, x, is_signed)
                }
            }
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Rule {
    pub(super) given: Vec<Holding>,
    /// Parts of an input that hold nothing but their number.
    pub(super) constant: Option<Holding>,
    pub(super) condition: Condition,
    /// Whether the first two states are one register, as in `if r1 == r1`.
    pub(super) is_one_register: bool,
    /// Whether the second member is the low half of the third, sign-extended.
    pub(super) has_immediate: bool,
    pub(super) promised: Vec<Holding>,
    pub(super) returned: Returned,
}

impl Rule {
    /// For one state that is changed in place.
    pub(super) fn change(given: Parts, promised: Parts, result: Number) -> Self {
        Self {
            given: vec![holding(0, given, X)],
            promised: vec![holding(0, promised, result)],
            ..Self::default()
        }
    }
}
