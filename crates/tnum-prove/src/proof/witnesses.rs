//! Optimality by naming, for each bit of the result, members that give it each value it allows.
//!
//! A witness only says what to put in each operand's unknown bits, so it is a member whatever it
//! says. Badly chosen witnesses can make a proof fail, but never make a wrong one pass.

use tnum::Tnum;
use tnum::internal::{BitVector, Op};
use tnum_solver::Term;

/// Given the operands and a bit of the result, the ways to fill the operands' unknown bits.
pub(super) type Witnesses = fn(&[Tnum<Term>], u32) -> Vec<Vec<Term>>;

pub(super) fn of(op: Op) -> Option<Witnesses> {
    Some(match op {
        Op::And | Op::Or | Op::Xor | Op::Not | Op::Bswap | Op::Bitrev => corners,
        Op::LowHalf | Op::HighHalf | Op::WithLowHalf | Op::Concat => corners,
        Op::Ult | Op::Ule | Op::Ugt | Op::Uge | Op::AnyBit | Op::NoBit | Op::Blsmsk => corners,
        Op::Slt | Op::Sle | Op::Sgt | Op::Sge => signed_corners,
        Op::Add | Op::Sub | Op::Neg | Op::AddCarry | Op::SubBorrow | Op::Blsi => flipped_corners,
        Op::AssumeAnyBit | Op::AssumeNoBit => flipped_corners,
        Op::AvgFlooru | Op::AvgCeilu => |operands, bit| flipped_corners(operands, bit + 1),
        Op::AvgFloors | Op::AvgCeils => |operands, bit| flipped_signed_corners(operands, bit + 1),
        Op::Zext | Op::Sext => every_count,
        _ => return None,
    })
}

/// Each operand at its least or its greatest.
pub(super) fn corners(operands: &[Tnum<Term>], _: u32) -> Vec<Vec<Term>> {
    let like = operands[0].mask();
    let corner = |choice: usize| {
        let fill = |index| like.ones().only_if((choice >> index & 1 == 1).into());
        (0..operands.len()).map(fill).collect()
    };
    (0..1 << operands.len()).map(corner).collect()
}

/// The corners, and each with `bit` of one operand flipped. The corners show every carry into
/// the bit, and a flip changes the bit without changing that carry.
pub(super) fn flipped_corners(operands: &[Tnum<Term>], bit: u32) -> Vec<Vec<Term>> {
    let mut fills = corners(operands, bit);
    for corner in fills.clone() {
        for index in 0..operands.len() {
            let mut flipped = corner.clone();
            flipped[index] = corner[index] ^ corner[index].single_bit(bit);
            fills.push(flipped);
        }
    }
    fills
}

/// The first operand at its least and its greatest, with each number of bits as the second.
fn every_count(operands: &[Tnum<Term>], _: u32) -> Vec<Vec<Term>> {
    let like = operands[0].mask();
    let counts = (0..like.width())
        .map(|count| like.literal(count.into()))
        .chain([like.ones()]);
    (counts.flat_map(|count| [vec![like.zero(), count], vec![like.ones(), count]])).collect()
}

fn signed_corners(operands: &[Tnum<Term>], bit: u32) -> Vec<Vec<Term>> {
    in_signed_order(corners(operands, bit))
}

fn flipped_signed_corners(operands: &[Tnum<Term>], bit: u32) -> Vec<Vec<Term>> {
    in_signed_order(flipped_corners(operands, bit))
}

fn in_signed_order(mut fills: Vec<Vec<Term>>) -> Vec<Vec<Term>> {
    for fill in fills.iter_mut().flatten() {
        *fill = *fill ^ fill.sign_bit();
    }
    fills
}
