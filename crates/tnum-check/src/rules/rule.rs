//! What a call is given, and what it must leave behind.

use std::sync::Arc;

use tnum::internal::Op;

use super::state::{Parts, State, is_ordered};
use crate::contract::{Case, Operand, Specification};
use crate::machine::Word;

/// The concrete 64-bit numbers that a rule is about: up to three operands, and one more word that
/// picks among the results where the operands leave a choice.
pub(crate) type Members<W> = [W; 4];

/// A number that follows from the members.
#[derive(Clone)]
pub(crate) enum Number {
    Member(usize),
    /// The result of an instruction of this many bits on the first two members.
    Computed(Op, u32),
    /// This many low bits of the first member.
    ZeroExtended(u32),
    /// The same, extended by its sign to the second width and then with zeros.
    SignExtended(u32, u32),
    /// The low bits of the first member, with their bytes reversed.
    Swapped(u32),
    Result(Arc<Specification>),
}

pub(crate) const X: Number = Number::Member(0);
pub(crate) const Y: Number = Number::Member(1);

/// An operator's case. The masks are those of `tnums`, and 0 where none are given.
pub(crate) fn case_of<W: Word>(
    specification: &Specification,
    members: Members<W>,
    tnums: &[State<W>],
) -> Case<W> {
    let [a, b, c, choice] = members.map(|word| word.resize(specification.bits, false));
    let mut masks = [a.zero(); 3];
    let operands = masks.iter_mut().zip(&specification.operands);
    for ((mask, _), tnum) in operands.filter(|it| *it.1 == Operand::Tnum).zip(tnums) {
        *mask = tnum[0][1];
    }
    Case {
        members: [a, b, c],
        masks,
        choice,
    }
}

/// The result of an instruction of `bits` bits on two 64-bit registers.
fn compute<W: Word>(op: Op, bits: u32, operands: [W; 2]) -> W {
    // Where the low half of the result depends on the low halves alone, both widths share a formula.
    let width = match op {
        Op::Add | Op::Sub | Op::Mul | Op::And | Op::Or | Op::Xor | Op::Neg => 64,
        _ => bits,
    };
    let operands = operands.map(|word| word.resize(width, false));
    op.concrete(&operands[..op.arity()])
        .0
        .resize(bits, false)
        .resize(64, false)
}

impl Number {
    pub(crate) fn of<W: Word>(&self, members: Members<W>) -> W {
        let [x, y, ..] = members;
        let number = match *self {
            Self::Member(index) => members[index],
            Self::Computed(op, bits) => compute(op, bits, [x, y]),
            Self::ZeroExtended(bits) => x.resize(bits, false),
            Self::SignExtended(from, to) => x.resize(from, false).resize(to, true),
            Self::Swapped(bits) => x.resize(bits, false).bytes_swapped(),
            Self::Result(ref specification) => {
                specification
                    .concrete(&case_of(specification, members, &[]))
                    .0
            }
        };
        number.resize(64, false)
    }
}

/// That some parts of a state hold a number.
#[derive(Clone)]
pub(crate) struct Holding {
    /// Counts the states among the inputs, or among the outputs.
    pub(crate) state: usize,
    pub(crate) parts: Parts,
    pub(crate) number: Number,
}

pub(crate) fn holding(state: usize, parts: Parts, number: Number) -> Holding {
    Holding {
        state,
        parts,
        number,
    }
}

/// That all of a state holds a number.
pub(crate) fn whole(state: usize, number: Number) -> Holding {
    holding(state, Parts::ALL, number)
}

/// What the members must meet.
#[derive(Clone, Default)]
pub(crate) enum Condition {
    #[default]
    Always,
    /// A comparison of the first two members, in this many low bits, has this outcome.
    Compares(Op, u32, bool),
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

/// Whether the low bits of the first word are at most those of the second.
fn at_most<W: Word>([a, b]: [W; 2], bits: u32, is_signed: bool) -> W::Bool {
    is_ordered(a.resize(bits, false), b.resize(bits, false), is_signed)
}

impl Condition {
    pub(crate) fn of<W: Word>(&self, members: Members<W>) -> W::Bool {
        let low = |bits| members.map(|word| word.resize(bits, false));
        match *self {
            Self::Always => W::truth(true),
            Self::Compares(relation, bits, holds) => {
                relation.concrete(&low(bits)[..2]).0.is_zero() ^ W::truth(holds)
            }
            Self::CountBelow(end) => members[1].less_than(W::from_bits(end.into(), 64)),
            Self::NonzeroDivisor(bits) => !low(bits)[1].is_zero(),
            Self::Between { bits, is_signed } => {
                let [x, min, max, _] = members;
                at_most([min, x], bits, is_signed) & at_most([x, max], bits, is_signed)
            }
            Self::Admitted(ref specification) => {
                specification.admits(&case_of(specification, members, &[]))
            }
        }
    }
}

/// What the integer that a function returns must be, or what it says.
#[derive(Clone, Default)]
pub(crate) enum Returned {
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
    /// Bounds on the first member.
    LowerBound {
        bits: u32,
        is_signed: bool,
    },
    UpperBound {
        bits: u32,
        is_signed: bool,
    },
    /// What the contract of an operator on tnums asks for.
    Answer(Arc<Specification>),
}

impl Returned {
    pub(crate) fn makes_promises<W: Word>(&self, result: W) -> W::Bool {
        match self {
            Self::ErrorIfNegative => !result.has_sign(),
            Self::PromisesIfTrue => !result.is_zero(),
            _ => W::truth(true),
        }
    }

    pub(crate) fn is_right<W: Word>(
        &self,
        result: W,
        members: Members<W>,
        states: &[State<W>],
    ) -> W::Bool {
        let [x, y, ..] = members;
        match *self {
            Self::Nothing | Self::ErrorIfNegative | Self::PromisesIfTrue => W::truth(true),
            Self::Decision(is_taken) => {
                result.has_sign() | result.equals(result.literal(is_taken.into()))
            }
            Self::Truth(truth) => result.is_zero() ^ W::truth(truth),
            Self::TrueOnlyIfEqual(bits) => result.is_zero() | (x ^ y).resize(bits, false).is_zero(),
            Self::LowerBound { bits, is_signed } => at_most([result, x], bits, is_signed),
            Self::UpperBound { bits, is_signed } => at_most([x, result], bits, is_signed),
            Self::Answer(ref specification) => {
                let case = case_of(specification, members, states);
                specification.is_sound(&case, specification.answer(&[result]))
            }
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Rule {
    pub(crate) given: Vec<Holding>,
    /// Parts of an input that hold nothing but their number.
    pub(crate) constant: Option<Holding>,
    pub(crate) condition: Condition,
    /// Whether the first two states are one register, as in `if r1 == r1`.
    pub(crate) is_one_register: bool,
    /// Whether the second member is the low half of the third, sign-extended.
    pub(crate) has_immediate: bool,
    pub(crate) promised: Vec<Holding>,
    pub(crate) returned: Returned,
}

impl Rule {
    pub(crate) fn new(given: &[Holding], promised: &[Holding]) -> Self {
        Self {
            given: given.to_vec(),
            promised: promised.to_vec(),
            ..Self::default()
        }
    }

    /// For one state that is changed in place.
    pub(crate) fn change(given: Parts, promised: Parts, result: Number) -> Self {
        Self::new(&[holding(0, given, X)], &[holding(0, promised, result)])
    }

    pub(crate) fn when(self, condition: Condition) -> Self {
        Self { condition, ..self }
    }

    pub(crate) fn returning(self, returned: Returned) -> Self {
        Self { returned, ..self }
    }

    /// What it says of one input state.
    pub(crate) fn given_of(&self, state: usize) -> impl Iterator<Item = &Holding> {
        self.given.iter().filter(move |given| given.state == state)
    }
}
