//! Larger operands must not give a smaller result, or an analyzer's fixed point may never come.
//! Wide operands are in `seeded`.

use std::sync::Mutex;

use tnum::internal::{Claim, Op};
use tnum::{DynWord, Tnum};

use crate::effort::choose;
use crate::support::{Dyn, each_input, is_within, promises_monotony, trits, width};

/// Operands whose result loses a member when one more of their bits is unknown.
fn counterexample(op: Op, bits: u32) -> Option<Vec<Dyn>> {
    let found = Mutex::new(None);
    let word = |bits_set| DynWord::wrapping(bits_set, width(bits));
    each_input(op, bits, |operands| {
        let result = op.apply(operands);
        let mut larger = operands.to_vec();
        for (index, &operand) in operands.iter().enumerate() {
            for position in (0..bits).filter(|&at| operand.trit(at).known().is_some()) {
                larger[index] = operand ^ Tnum::masked(word(0), word(1 << position));
                if !is_within(result, op.apply(&larger)) {
                    *found.lock().unwrap() = Some(operands.to_vec());
                }
            }
            larger[index] = operand;
        }
    });
    found.into_inner().unwrap()
}

fn check(op: Op, bits: u32) {
    assert_eq!(counterexample(op, bits), None, "{op}");
}

#[test]
fn every_operator_is_monotone_up_to_4_bits_or_with_three_operands_3() {
    for op in Op::distinct() {
        for bits in 1..=choose(if op.arity() == 3 { 3 } else { 4 }, 2) {
            if promises_monotony(op) {
                check(op, bits);
            }
        }
    }
}

/// An optimal operator is monotone by definition.
#[test]
#[ignore = "five million calls for each operator"]
fn the_operators_that_are_only_sound_are_monotone_up_to_6_bits() {
    for op in Op::distinct().filter(|&op| op.claim() == Claim::Sound && promises_monotony(op)) {
        match op.arity() {
            3 => check(op, 4),
            _ => (5..=6).for_each(|bits| check(op, bits)),
        }
    }
}

#[test]
fn the_check_catches_a_published_multiplication_that_is_not_monotone() {
    assert!(counterexample(Op::KernMul, 5).is_some());
}

#[test]
fn an_overflowing_quotient_does_not_loosen_an_exact_division() {
    let a = trits("0bx0000000");
    assert_eq!(
        a.exact_signed_div(trits("0bx1111111")),
        Some(trits("0b00000000"))
    );
    assert_eq!(
        a.exact_signed_div(trits("0bx111111x")),
        Some(trits("0b0x000000"))
    );
}
