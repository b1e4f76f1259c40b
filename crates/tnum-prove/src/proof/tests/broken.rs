//! Operators with a planted fault.

use tnum::internal::loops::{MulLoop, Union};
use tnum::internal::{BitVector, Condition, Op, Partial};
use tnum::{DynWord, Tnum};
use tnum_solver::Term;

use crate::proof::induction::{self, Concrete, Induction, Invariant};
use crate::proof::operator::Operator;
use crate::proof::witnesses::{self, Witnesses};

pub(super) const RARE: u128 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Broken {
    // Unsound.
    AddWithoutCarries,
    AddKnowsBit63,
    AddLeavesValueUnmasked,
    AddNuwEmptyTooSoon,
    SubAsAdd,
    AndOfMasks,
    OrTakesUnknownAsOne,
    XorIgnoresRightMask,
    XorWrongOnce,
    AshrFillsMaskWithZeros,
    ShlByLeastCount,
    MulWithoutCrossTerms,
    UdivOfLeastMembers,
    LoopWithoutJoin,
    LoopSkipsRound40,
    LoopExitsEarly,
    IsNotItsLoop,
    // Sound, and not optimal.
    AddForgetsBit63,
    AndForgetsWhenUnknown,
    AddNuwNeverEmpty,
    // Right, with something wrong beside them.
    LoopWithWeakInvariant,
    AddWithFewWitnesses,
    ShipsAnotherFunction,
}

use Broken::*;

impl Broken {
    pub(super) fn original(self) -> Op {
        match self {
            AddWithoutCarries | AddKnowsBit63 | AddLeavesValueUnmasked => Op::Add,
            AddForgetsBit63 | AddWithFewWitnesses | ShipsAnotherFunction => Op::Add,
            AddNuwEmptyTooSoon | AddNuwNeverEmpty => Op::AddNuw,
            SubAsAdd => Op::Sub,
            AndOfMasks | AndForgetsWhenUnknown => Op::And,
            OrTakesUnknownAsOne => Op::Or,
            XorIgnoresRightMask | XorWrongOnce => Op::Xor,
            AshrFillsMaskWithZeros => Op::Ashr,
            ShlByLeastCount => Op::Shl,
            MulWithoutCrossTerms | IsNotItsLoop => Op::Mul,
            UdivOfLeastMembers => Op::Udiv,
            LoopWithoutJoin | LoopSkipsRound40 | LoopExitsEarly | LoopWithWeakInvariant => {
                Op::UnionMul
            }
        }
    }

    fn result<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> Partial<W> {
        let (av, am, bv, bm) = (a.value(), a.mask(), b.value(), b.mask());
        let (sum, bit_63) = (a + b, av.single_bit(63));
        Partial::from(match self {
            AddWithoutCarries => Tnum::masked(av.wrapping_add(bv), am | bm),
            AddKnowsBit63 => Tnum::masked(sum.value(), sum.mask() & !(bit_63 & !am & !bm)),
            AddNuwEmptyTooSoon => {
                let greatest_fits = Op::AddNuw.concrete(&[av | am, bv | bm]).1;
                return Partial::from(sum).only_if(greatest_fits);
            }
            SubAsAdd => Tnum::masked(av.wrapping_sub(bv), sum.mask()),
            AndOfMasks => Tnum::masked(av & bv, am & bm),
            OrTakesUnknownAsOne => Tnum::masked(av | bv | am, bm),
            XorIgnoresRightMask => Tnum::masked(av ^ bv, am),
            XorWrongOnce => a ^ b ^ Tnum::constant(av.one_if(av.equals(av.literal(RARE)))),
            AshrFillsMaskWithZeros => {
                let right = a.signed_shr(b);
                Tnum::masked(right.value(), right.mask() & (a >> b).mask())
            }
            ShlByLeastCount => a << Tnum::constant(bv),
            MulWithoutCrossTerms | IsNotItsLoop => {
                Tnum::masked(av.wrapping_mul(bv), am.wrapping_mul(bm))
            }
            UdivOfLeastMembers => Tnum::masked(av.quotient(bv), am | bm),
            LoopWithoutJoin => Loop::<W, WITHOUT_JOIN>::run(a, b),
            LoopSkipsRound40 => Loop::<W, SKIPS_ROUND>::run(a, b),
            LoopExitsEarly => Loop::<W, EXITS_EARLY>::run(a, b),
            LoopWithWeakInvariant => Loop::<W, WEAK_INVARIANT>::run(a, b),
            AddForgetsBit63 => Tnum::masked(sum.value(), sum.mask() | bit_63),
            AndForgetsWhenUnknown => Tnum::masked(av & bv, am | bm),
            AddNuwNeverEmpty => Op::AddNuw.plain(&[a, b]).tnum(),
            AddLeavesValueUnmasked | AddWithFewWitnesses | ShipsAnotherFunction => sum,
        })
    }
}

impl Operator for Broken {
    fn operands(self) -> &'static [&'static str] {
        &["a", "b"]
    }

    fn concrete<W: BitVector>(self, members: &[W]) -> (W, W::Bool) {
        self.original().concrete(members)
    }

    fn plain<W: BitVector>(self, operands: &[Tnum<W>]) -> (Partial<W>, W::Bool) {
        let (a, b) = (operands[0], operands[1]);
        // No tnum with an overlap can be made outside its crate, so this only reports one.
        let is_well_formed = match self {
            AddLeavesValueUnmasked => !a.value().wrapping_add(b.value()).intersects((a + b).mask()),
            _ => W::Bool::from_bool(true),
        };
        (self.result(a, b), is_well_formed)
    }

    fn shipped(self, operands: &[Tnum<DynWord>]) -> Option<Tnum<DynWord>> {
        let shipped = if self == ShipsAnotherFunction {
            AddWithoutCarries
        } else {
            self
        };
        shipped.plain(operands).0.into_option()
    }

    fn best(self, operands: &[Tnum<DynWord>]) -> Option<Tnum<DynWord>> {
        self.original().best(operands)
    }

    fn witnesses(self) -> Option<Witnesses> {
        match self {
            AddWithFewWitnesses => Some(witnesses::corners),
            _ => self.original().witnesses(),
        }
    }

    fn induction(self) -> Option<Induction> {
        Some(match self {
            LoopWithoutJoin => induction::obligations::<Loop<Term, WITHOUT_JOIN>>,
            LoopSkipsRound40 => induction::obligations::<Loop<Term, SKIPS_ROUND>>,
            LoopExitsEarly => induction::obligations::<Loop<Term, EXITS_EARLY>>,
            LoopWithWeakInvariant => induction::obligations::<Loop<Term, WEAK_INVARIANT>>,
            IsNotItsLoop => induction::obligations::<Union<Term>>,
            _ => return None,
        })
    }
}

const WITHOUT_JOIN: u8 = 0;
const SKIPS_ROUND: u8 = 1;
const EXITS_EARLY: u8 = 2;
const WEAK_INVARIANT: u8 = 3;

/// `union_mul`'s loop, with one of those faults.
#[derive(Clone, Copy)]
struct Loop<W, const FAULT: u8>(Union<W>);

impl<W: BitVector, const FAULT: u8> MulLoop<W> for Loop<W, FAULT> {
    fn init(p: Tnum<W>, q: Tnum<W>) -> Self {
        Self(Union::init(p, q))
    }

    fn step(self, index: u32) -> Self {
        let Union { p, q, acc } = self.0;
        let next = self.0.step(index);
        let acc = match (FAULT, index) {
            (WITHOUT_JOIN, _) => W::branch(p.mask().has_bit(0), || acc + q, || next.acc),
            (SKIPS_ROUND, 40) => acc,
            _ => next.acc,
        };
        Self(Union { acc, ..next })
    }

    fn is_done(self) -> W::Bool {
        match FAULT {
            EXITS_EARLY => self.0.p.value().is_zero(),
            _ => self.0.is_done(),
        }
    }

    fn finish(self) -> Tnum<W> {
        self.0.finish()
    }
}

impl<const FAULT: u8> Invariant for Loop<Term, FAULT> {
    fn arbitrary(tnum: impl Fn(&str) -> Tnum<Term>) -> Self {
        Self(match FAULT {
            WEAK_INVARIANT => Union {
                acc: tnum("acc"),
                ..Union::arbitrary(&tnum)
            },
            _ => Union::arbitrary(tnum),
        })
    }

    fn concrete_round(self, concrete: Concrete, index: u32) -> Concrete {
        self.0.concrete_round(concrete, index)
    }

    fn invariant(self, concrete: Concrete) -> Vec<Term> {
        match FAULT {
            WEAK_INVARIANT => Vec::new(),
            _ => self.0.invariant(concrete),
        }
    }
}
