//! Every row of the table against the oracle, on all inputs of small widths.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use tnum::internal::{Claim, Op, oracle};

use crate::effort::choose;
use crate::support::{Dyn, all, each_input, meets_claim, trits, width};

/// Three whole operands have 14 million combinations at 5 bits, which `tnum-experiments` tests.
fn is_large(op: Op) -> bool {
    op.arity() == 3 && !matches!(op, Op::AddCarry | Op::SubBorrow | Op::Join)
}

fn check_claim(op: Op, widths: RangeInclusive<u32>) {
    for bits in widths {
        let inputs = each_input(op, bits, |operands| {
            let (result, best) = (op.apply(operands), oracle::best(op, operands));
            assert!(
                meets_claim(op.claim(), result, best),
                "{op}{operands:?} = {result:?}, not {best:?}"
            );
            assert!(result.is_some() || op.is_partial());
        });
        assert!(inputs >= 3u64.pow(bits * op.arity().min(2) as u32));
    }
}

#[test]
fn every_operator_meets_its_claim_up_to_5_bits_or_with_three_operands_3() {
    for op in Op::distinct() {
        check_claim(
            op,
            1..=if is_large(op) {
                choose(3, 2)
            } else {
                choose(5, 3)
            },
        );
    }
}

#[test]
#[ignore = "half a million inputs for each operator"]
fn every_operator_meets_its_claim_at_6_bits_or_with_three_operands_4() {
    for op in Op::distinct() {
        check_claim(op, if is_large(op) { 4..=4 } else { 6..=6 });
    }
}

#[test]
fn the_form_that_is_proved_equals_the_form_that_ships() {
    for op in Op::distinct() {
        for bits in 1..=choose(if is_large(op) { 3 } else { 5 }, 2) {
            each_input(op, bits, |operands| {
                assert_eq!(
                    op.plain(operands).into_option(),
                    op.apply(operands),
                    "{op}{operands:?}"
                );
            });
        }
    }
}

#[test]
fn a_narrower_operand_is_zero_extended() {
    let tnums: Vec<Dyn> = (1..=choose(3, 2)).flat_map(all).collect();
    for &op in Op::ALL.iter().filter(|op| op.arity() > 1) {
        // The table makes these from the shifts by a number, and passes one width.
        if matches!(op, Op::BackShl | Op::BackLshr | Op::BackAshr) {
            continue;
        }
        let thirds = if is_large(op) {
            &tnums[..]
        } else {
            &tnums[..3]
        };
        for (&a, &b) in tnums.iter().flat_map(|a| tnums.iter().map(move |b| (a, b))) {
            for &c in thirds {
                let mixed = &[a, b, c][..op.arity()];
                let widest = width(mixed.iter().map(|tnum| tnum.width()).max().unwrap());
                let alike: Vec<_> = mixed.iter().map(|tnum| tnum.resize(widest)).collect();
                let result = op.apply(mixed).map(|result| match op {
                    Op::BackMul => result.resize(widest),
                    _ => result,
                });
                assert_eq!(result, op.apply(&alike), "{op}{mixed:?}");
            }
        }
    }
}

#[test]
fn the_check_catches_planted_faults() {
    let operands = [trits("0b00x1"), trits("0b0011")];
    let best = oracle::best(Op::Mul, &operands);
    assert_eq!(best, Some(trits("0bx0x1")));
    let (lost_member, loose) = (Some(trits("0b00x1")), Op::OurMul.apply(&operands));
    assert!(!meets_claim(Claim::Sound, lost_member, best));
    assert!(!meets_claim(Claim::Sound, None, best));
    assert!(meets_claim(Claim::Sound, loose, best) && !meets_claim(Claim::Optimal, loose, best));
    assert!(!meets_claim(Claim::Optimal, best, None));
}

#[test]
fn names_are_unique_and_found() {
    let names: HashSet<_> = Op::ALL.iter().map(|op| op.to_string()).collect();
    assert_eq!(names.len(), Op::ALL.len());
    assert!(
        Op::ALL
            .iter()
            .all(|&op| Op::from_name(op.name()) == Some(op))
    );
    assert_eq!(Op::from_name("div"), None);
    let operands = [trits("0b1x0x"), trits("0bx1xx")];
    assert_eq!(Op::AssumeEq.apply(&operands), Some(trits("0b110x")));
    assert_eq!(
        (Op::KernMul.canonical(), Op::Udiv.canonical()),
        (Op::Mul, Op::Udiv)
    );
}
