//! What instructions compute, written once for every kind of value.
//!
//! Each is spelled in a few 64-bit [`Op`]s. A [`Domain`] runs those on numbers, or records them
//! in a graph that then runs on scalars and on solver terms.

use super::{Alu, Atomic, Comparison, Width};
use crate::op::Op;

/// Values that stand for 64-bit words.
pub(crate) trait Domain {
    type Value: Copy;

    fn constant(&mut self, value: u64) -> Self::Value;
    fn apply(&mut self, op: Op, lhs: Self::Value, rhs: Self::Value) -> Self::Value;

    fn apply_constant(&mut self, op: Op, lhs: Self::Value, rhs: u64) -> Self::Value {
        let rhs = self.constant(rhs);
        self.apply(op, lhs, rhs)
    }

    /// The low `bits` bits, of which there is at least one.
    fn truncate(&mut self, value: Self::Value, bits: u8) -> Self::Value {
        self.apply_constant(Op::And, value, u64::MAX >> (64 - bits))
    }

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

impl Width {
    pub(crate) fn bits(self) -> u8 {
        match self {
            Self::W32 => 32,
            Self::W64 => 64,
        }
    }
}

/// The new value of the destination. An immediate `src` is already sign-extended to 64 bits.
pub(crate) fn alu<D: Domain>(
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
pub(crate) fn compare<D: Domain>(
    domain: &mut D,
    comparison: Comparison,
    width: Width,
    lhs: D::Value,
    rhs: D::Value,
) -> D::Value {
    use Comparison::*;
    let widen = match comparison {
        Slt | Sle | Sgt | Sge => D::sign_extend,
        _ => D::truncate,
    };
    let lhs = widen(domain, lhs, width.bits());
    let rhs = widen(domain, rhs, width.bits());
    match comparison {
        Eq => domain.apply(Op::Eq, lhs, rhs),
        Ne => domain.apply(Op::Ne, lhs, rhs),
        Ult => domain.apply(Op::Ult, lhs, rhs),
        Ule => domain.apply(Op::Ule, lhs, rhs),
        Ugt => domain.apply(Op::Ult, rhs, lhs),
        Uge => domain.apply(Op::Ule, rhs, lhs),
        Slt => domain.apply(Op::Slt, lhs, rhs),
        Sle => domain.apply(Op::Sle, lhs, rhs),
        Sgt => domain.apply(Op::Slt, rhs, lhs),
        Sge => domain.apply(Op::Sle, rhs, lhs),
        Set => {
            let common = domain.apply(Op::And, lhs, rhs);
            domain.apply_constant(Op::Ne, common, 0)
        }
    }
}

/// What an atomic instruction on `size` bytes leaves in memory that held `old`.
pub(crate) fn atomic<D: Domain>(
    domain: &mut D,
    op: Atomic,
    size: u8,
    [old, src, r0]: [D::Value; 3],
) -> D::Value {
    let width = if size == 8 { Width::W64 } else { Width::W32 };
    match op {
        Atomic::Update(op) | Atomic::FetchAndUpdate(op) => alu(domain, op, width, old, src),
        Atomic::CompareAndExchange => {
            let is_expected = compare(domain, Comparison::Eq, width, old, r0);
            domain.select(is_expected, src, old)
        }
    }
}
