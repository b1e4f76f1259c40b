//! What instructions compute, written once for every kind of value.
//!
//! Each is spelled in a few 64-bit [`Op`]s. A [`Domain`] runs those on numbers, solver terms or
//! abstract values, or records them in a graph.

use tnum::internal::BitVector;
use tnum::{Register, Relation};

use super::instruction::{Alu, Atomic, Test, Width};
use super::op::Op;

/// Values that stand for 64-bit words.
pub trait Domain {
    /// What a register holds.
    type Value: Copy;

    /// The value that stands for this word alone.
    fn constant(&mut self, value: u64) -> Self::Value;
    /// The result of an operator.
    fn apply(&mut self, op: Op, lhs: Self::Value, rhs: Self::Value) -> Self::Value;

    /// The result of an operator whose right operand is a constant.
    fn apply_constant(&mut self, op: Op, lhs: Self::Value, rhs: u64) -> Self::Value {
        let rhs = self.constant(rhs);
        self.apply(op, lhs, rhs)
    }

    /// The low `bits` bits, of which there is at least one.
    fn truncate(&mut self, value: Self::Value, bits: u8) -> Self::Value {
        self.apply_constant(Op::And, value, u64::MAX >> (64 - bits))
    }

    /// The low `bits` bits, with the highest of them copied into the rest.
    fn sign_extend(&mut self, value: Self::Value, bits: u8) -> Self::Value {
        let spare = u64::from(64 - bits);
        let raised = self.apply_constant(Op::Shl, value, spare);
        self.apply_constant(Op::Ashr, raised, spare)
    }

    /// `then` where `condition` is 1, and `otherwise` where it is 0.
    fn select(
        &mut self,
        condition: Self::Value,
        then: Self::Value,
        otherwise: Self::Value,
    ) -> Self::Value {
        let mask = self.sign_extend(condition, 1);
        let difference = self.apply(Op::Xor, then, otherwise);
        let change = self.apply(Op::And, difference, mask);
        self.apply(Op::Xor, otherwise, change)
    }
}

/// Runs instructions on numbers.
pub struct Numbers;

impl Domain for Numbers {
    type Value = u64;

    fn constant(&mut self, value: u64) -> u64 {
        value
    }

    fn apply(&mut self, op: Op, lhs: u64, rhs: u64) -> u64 {
        op.on_words(lhs, rhs)
    }
}

/// Runs instructions on words like this 64-bit one, such as a solver's terms.
pub struct WordsLike<W>(pub W);

impl<W: BitVector> Domain for WordsLike<W> {
    type Value = W;

    fn constant(&mut self, value: u64) -> W {
        self.0.literal(value.into())
    }

    fn apply(&mut self, op: Op, lhs: W, rhs: W) -> W {
        op.on_words(lhs, rhs)
    }
}

/// Runs instructions on abstract values.
pub struct Registers;

impl Domain for Registers {
    type Value = Register;

    fn constant(&mut self, value: u64) -> Register {
        Register::constant(value)
    }

    fn apply(&mut self, op: Op, lhs: Register, rhs: Register) -> Register {
        op.on_registers(lhs, rhs)
    }

    fn truncate(&mut self, value: Register, bits: u8) -> Register {
        value.zero_extend(bits.into())
    }

    fn sign_extend(&mut self, value: Register, bits: u8) -> Register {
        value.sign_extend(bits.into())
    }
}

/// The new value of the destination. An immediate `src` is already sign-extended to 64 bits.
pub fn alu<D: Domain>(
    domain: &mut D,
    op: Alu,
    width: Width,
    dst: D::Value,
    src: D::Value,
) -> D::Value {
    let bits = width.bits();
    // How to widen an operand so that the 64-bit operator gives the right low half.
    let as_it_is: fn(&mut D, D::Value, u8) -> D::Value = |_, value, _| value;
    let as_count: fn(&mut D, D::Value, u8) -> D::Value =
        |domain, count, bits| domain.truncate(count, bits.ilog2() as u8);
    let mut binary = |op, widen_dst: Widen<D>, widen_src: Widen<D>| {
        let (lhs, rhs) = (widen_dst(domain, dst, bits), widen_src(domain, src, bits));
        domain.apply(op, lhs, rhs)
    };
    let result = match op {
        Alu::Add => binary(Op::Add, as_it_is, as_it_is),
        Alu::Sub => binary(Op::Sub, as_it_is, as_it_is),
        Alu::Mul => binary(Op::Mul, as_it_is, as_it_is),
        Alu::And => binary(Op::And, as_it_is, as_it_is),
        Alu::Or => binary(Op::Or, as_it_is, as_it_is),
        Alu::Xor => binary(Op::Xor, as_it_is, as_it_is),
        Alu::Udiv => binary(Op::Udiv, D::truncate, D::truncate),
        Alu::Urem => binary(Op::Urem, D::truncate, D::truncate),
        Alu::Sdiv => binary(Op::Sdiv, D::sign_extend, D::sign_extend),
        Alu::Srem => binary(Op::Srem, D::sign_extend, D::sign_extend),
        Alu::Shl => binary(Op::Shl, as_it_is, as_count),
        Alu::Lshr => binary(Op::Lshr, D::truncate, as_count),
        Alu::Ashr => binary(Op::Ashr, D::sign_extend, as_count),
        Alu::Neg => {
            let zero = domain.constant(0);
            domain.apply(Op::Sub, zero, dst)
        }
        Alu::Move => src,
        Alu::MoveSigned(kept) => domain.sign_extend(src, kept),
        Alu::Truncate(kept) => domain.truncate(dst, kept),
        Alu::Swap(kept) => {
            let swapped = domain.apply(Op::SwapBytes, dst, dst);
            domain.apply_constant(Op::Lshr, swapped, u64::from(64 - kept))
        }
    };
    domain.truncate(result, bits)
}

type Widen<D> = fn(&mut D, <D as Domain>::Value, u8) -> <D as Domain>::Value;

/// 1 where the branch is taken, else 0.
pub fn compare<D: Domain>(
    domain: &mut D,
    relation: Relation,
    width: Width,
    lhs: D::Value,
    rhs: D::Value,
) -> D::Value {
    use Relation::*;
    let widen = match relation {
        Slt | Sle | Sgt | Sge => D::sign_extend,
        _ => D::truncate,
    };
    let lhs = widen(domain, lhs, width.bits());
    let rhs = widen(domain, rhs, width.bits());
    // One spelling for each test lets a domain see that two branches test the same thing.
    match relation {
        Ugt | Uge | Sgt | Sge => domain.apply(Op::Compare(relation.swapped()), rhs, lhs),
        AnyBit | NoBit => {
            let common = domain.apply(Op::And, lhs, rhs);
            let relation = if relation == AnyBit { Ne } else { Eq };
            domain.apply_constant(Op::Compare(relation), common, 0)
        }
        _ => domain.apply(Op::Compare(relation), lhs, rhs),
    }
}

impl Test {
    /// 1 where the branch is taken with these operands, else 0.
    #[doc(hidden)]
    pub fn outcome<D: Domain>(self, domain: &mut D, lhs: D::Value, rhs: D::Value) -> D::Value {
        compare(domain, self.relation, self.width, lhs, rhs)
    }
}

/// What an atomic instruction on `size` bytes leaves in memory that held `old`.
pub fn atomic<D: Domain>(
    domain: &mut D,
    op: Atomic,
    size: u8,
    [old, src, r0]: [D::Value; 3],
) -> D::Value {
    let width = if size == 8 { Width::W64 } else { Width::W32 };
    match op {
        Atomic::Update(op) | Atomic::FetchAndUpdate(op) => alu(domain, op, width, old, src),
        Atomic::CompareAndExchange => {
            let is_expected = compare(domain, Relation::Eq, width, old, r0);
            domain.select(is_expected, src, old)
        }
    }
}
