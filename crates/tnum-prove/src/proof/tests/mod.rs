//! Planted faults, each of which the prover must find.

mod broken;

use std::time::Duration;

use tnum::internal::{Op, oracle};
use tnum::{DynWord, Tnum, Width};
use tnum_solver::{Deadline, Solver, Term};

use super::attempt::Attempt;
use super::operator::Operator;
use super::reach::Reach;
use super::{Counterexample, Fault, Method, Options, Outcome, replay};
use broken::Broken;

fn attempt<T, O: Operator>(operator: O, width: u32, run: impl FnOnce(Attempt<O>) -> T) -> T {
    let (options, width) = (Options::default(), Width::new(width).unwrap());
    Term::scope(|| run(Attempt::new(operator, "test", width, &options)))
}

fn soundness(operator: impl Operator, width: u32, method: Method) -> Outcome {
    attempt(operator, width, |attempt| attempt.soundness(method)).unwrap()
}

fn optimality(operator: impl Operator, width: u32) -> (Method, Outcome) {
    attempt(operator, width, |attempt| {
        let soundness = attempt.soundness(Method::Direct).unwrap();
        attempt.optimality(&soundness).unwrap()
    })
}

fn enumeration(operator: impl Operator, width: u32) -> [Outcome; 2] {
    attempt(operator, width, |attempt| attempt.enumerate())
}

fn refuted(outcome: Outcome) -> Counterexample {
    match outcome {
        Outcome::Refuted(example) => example,
        other => panic!("{other:?}"),
    }
}

/// Checks an example of unsoundness by the definition.
fn confirm_unsound(operator: Broken, outcome: Outcome) -> Counterexample {
    let example = refuted(outcome);
    let Fault::Unsound { members, concrete } = &example.fault else {
        panic!("{operator:?}: {example:?}");
    };
    let mut pairs = example.operands.iter().zip(members);
    assert!(pairs.all(|(operand, &member)| operand.contains(member)));
    assert_eq!(operator.original().concrete(members), (*concrete, true));
    assert_eq!(operator.shipped(&example.operands), example.result);
    assert!(!example.result.is_some_and(|tnum| tnum.contains(*concrete)));
    example
}

/// Checks an example of imprecision against the oracle.
fn confirm_imprecise(op: Op, outcome: Outcome) -> Counterexample {
    let example = refuted(outcome);
    let Fault::Imprecise { better } = example.fault else {
        panic!("{op}: {example:?}");
    };
    let within = |a: Option<Tnum<DynWord>>, b: Option<_>| {
        a.is_none_or(|a| b.is_some_and(|b| a.is_subset(b)))
    };
    assert!(within(oracle::best(op, &example.operands), better));
    assert!(within(better, example.result) && better != example.result);
    example
}

#[test]
fn unsound_operators_are_refuted() {
    for (operator, width) in [
        (Broken::AddWithoutCarries, 64),
        (Broken::SubAsAdd, 64),
        (Broken::AndOfMasks, 64),
        (Broken::OrTakesUnknownAsOne, 64),
        (Broken::XorIgnoresRightMask, 64),
        (Broken::AshrFillsMaskWithZeros, 32),
        (Broken::ShlByLeastCount, 64),
        (Broken::MulWithoutCrossTerms, 8),
        (Broken::UdivOfLeastMembers, 8),
    ] {
        let example = confirm_unsound(operator, soundness(operator, width, Method::Direct));
        assert!(example.bit.is_some(), "{operator:?}");
    }
}

#[test]
fn a_fault_at_bit_63_is_found_only_at_64_bits() {
    let operator = Broken::AddKnowsBit63;
    assert_eq!(soundness(operator, 63, Method::Direct), Outcome::Proved);
    let example = confirm_unsound(operator, soundness(operator, 64, Method::Direct));
    assert_eq!(example.bit, Some(63));
}

#[test]
fn a_fault_on_one_operand_in_2_to_the_64_is_found() {
    let operator = Broken::XorWrongOnce;
    let example = confirm_unsound(operator, soundness(operator, 64, Method::Direct));
    assert_eq!(example.operands[0].value().get(), broken::RARE);
}

#[test]
fn a_wrongly_empty_result_is_refuted() {
    let operator = Broken::AddNuwEmptyTooSoon;
    let example = confirm_unsound(operator, soundness(operator, 64, Method::Direct));
    assert_eq!((example.result, example.bit), (None, None));
}

#[test]
fn an_ill_formed_result_is_refuted() {
    let example = refuted(soundness(
        Broken::AddLeavesValueUnmasked,
        64,
        Method::Direct,
    ));
    assert_eq!(example.fault, Fault::IllFormed);
}

#[test]
fn broken_loops_are_refuted_under_induction() {
    for operator in [
        Broken::LoopWithoutJoin,
        Broken::LoopSkipsRound40,
        Broken::LoopExitsEarly,
    ] {
        confirm_unsound(operator, soundness(operator, 64, Method::Induction));
    }
    let below_the_fault = soundness(Broken::LoopSkipsRound40, 40, Method::Induction);
    assert_eq!(below_the_fault, Outcome::Proved);
}

#[test]
fn a_sound_loop_proves_nothing_of_another_operator() {
    let operator = Broken::IsNotItsLoop;
    confirm_unsound(operator, soundness(operator, 8, Method::Induction));
}

#[test]
fn a_failed_induction_alone_refutes_nothing() {
    let outcome = soundness(Broken::LoopWithWeakInvariant, 4, Method::Induction);
    assert!(matches!(outcome, Outcome::Unknown(reason) if reason.contains("`exit`")));
}

#[test]
fn sound_operators_wrongly_claimed_optimal_are_refuted() {
    for (operator, bit) in [
        (Broken::AddForgetsBit63, Some(63)),
        (Broken::AndForgetsWhenUnknown, Some(0)),
        (Broken::AddNuwNeverEmpty, None),
    ] {
        assert_eq!(soundness(operator, 64, Method::Direct), Outcome::Proved);
        let (_, outcome) = optimality(operator, 64);
        assert_eq!(confirm_imprecise(operator.original(), outcome).bit, bit);
    }
    for op in Op::PUBLISHED {
        confirm_imprecise(op, optimality(op, 4).1);
        let [sound, optimal] = enumeration(op, 4);
        assert_eq!(sound, Outcome::Proved);
        confirm_imprecise(op, optimal);
    }
}

#[test]
fn an_unsound_operator_is_not_optimal() {
    let operator = Broken::AddWithoutCarries;
    confirm_unsound(operator, optimality(operator, 8).1);
}

#[test]
fn witnesses_that_fall_short_give_way_to_splitting() {
    let result = optimality(Broken::AddWithFewWitnesses, 8);
    assert_eq!(result, (Method::Splitting, Outcome::Proved));
}

#[test]
fn enumeration_refutes_too() {
    for operator in [Broken::UdivOfLeastMembers, Broken::AddNuwEmptyTooSoon] {
        for outcome in enumeration(operator, 4) {
            confirm_unsound(operator, outcome);
        }
    }
}

#[test]
fn enumeration_takes_any_number_of_operands() {
    for op in [Op::Popcount, Op::BackAdd] {
        assert_eq!(enumeration(op, 3), [Outcome::Proved, Outcome::Proved]);
    }
    let [_, optimal] = enumeration(Op::BackMul, 3);
    confirm_imprecise(Op::BackMul, optimal);
}

#[test]
fn the_estimate_for_a_new_row_tells_sums_from_products() {
    for op in [Op::Xor, Op::Add, Op::Shl, Op::SaddSat, Op::AssumeSlt] {
        assert_eq!(Reach::estimated(op), Reach::Solver(64, 8), "{op}");
    }
    for op in [Op::Mul, Op::Mulhu, Op::Urem, Op::MulNuw, Op::BackAdd] {
        assert_eq!(Reach::estimated(op), Reach::Enumeration, "{op}");
    }
}

#[test]
fn a_twin_that_differs_from_the_shipped_code_proves_nothing() {
    let outcome = soundness(Broken::ShipsAnotherFunction, 64, Method::Direct);
    assert!(matches!(outcome, Outcome::Unknown(reason) if reason.contains("disagree")));
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn external_solvers_refute() {
    for solver in [Solver::Z3, Solver::Cvc5] {
        let options = Options {
            solver,
            ..Options::default()
        };
        let attempt = Attempt::new(
            Broken::AddKnowsBit63,
            "test",
            Width::new(64).unwrap(),
            &options,
        );
        confirm_unsound(
            Broken::AddKnowsBit63,
            attempt.soundness(Method::Direct).unwrap(),
        );
    }
}

fn check_terms(op: Op, widths: &[u32], samples: usize) {
    let deadline = Deadline::after(Duration::MAX);
    for width in widths.iter().map(|&bits| Width::new(bits).unwrap()) {
        let found = Term::scope(|| replay::spot_check(op, width, samples, deadline));
        assert_eq!(found.map(|input| input.operands), None, "{op}");
    }
}

#[test]
fn terms_agree_with_native_execution() {
    for op in Op::distinct() {
        // These terms grow with the square of the width, or faster.
        let is_large = matches!(op, Op::Clmul | Op::Pdep | Op::Pext) || op.arity() == 3;
        if Reach::of(op) == Reach::Enumeration {
            check_terms(op, &[1, 3], 10);
        } else if is_large {
            check_terms(op, &[1, 5, 8], 40);
        } else {
            check_terms(op, &[1, 5, 8, 64], 40);
        }
    }
}

#[test]
#[ignore = "a division's terms unroll its whole search"]
fn the_terms_of_enumerated_operators_agree_with_native_execution() {
    for op in Op::distinct().filter(|&op| Reach::of(op) == Reach::Enumeration) {
        check_terms(op, &[5, 8], 40);
    }
}
