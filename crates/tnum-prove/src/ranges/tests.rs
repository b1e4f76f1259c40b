//! The prover must refute what is wrong, and pass nothing that it has not shown.

use std::time::Duration;

use tnum::internal::BitVector;
use tnum::internal::ranges::Maybe;
use tnum::{Relation, Width};
use tnum_solver::Term;

use super::concrete::Linear;
use super::job::{Attempt, Outcome, Prover, Subject};
use super::lemma::{Failure, Proof, Statement};
use super::operation::{Inputs, Operation, Promise};
use super::public::Public;
use super::sets::{Register, Scalar};
use super::table::{Claim, Method, Operator};
use crate::proof::Options;

type Fault<T> = fn(Maybe<Term, T>, Inputs<T>) -> Maybe<Term, T>;

/// Gives `judge` an operation whose result has gone through `fault`.
fn with_fault<T: Public, R>(
    prover: &Prover,
    operation: Operation,
    bits: u32,
    fault: Fault<T>,
    judge: impl FnOnce(&Attempt, Subject<T>) -> R,
) -> R {
    let options = Options::default();
    let (operator, width) = (Operator::all().next().unwrap(), Width::new(bits).unwrap());
    let attempt = Attempt {
        context: &prover.context(&options),
        claim: Claim {
            operator,
            width,
            method: Method::Lemmas,
        },
        operation,
    };
    let faulty = |p: &Proof, inputs| {
        let promise = T::promise(operation, p, inputs);
        let result = fault(promise.result, inputs);
        Promise { result, ..promise }
    };
    judge(&attempt, &faulty)
}

fn outcome<T: Public>(
    prover: &Prover,
    operation: Operation,
    bits: u32,
    fault: Fault<T>,
) -> Outcome {
    with_fault(prover, operation, bits, fault, |attempt, faulty| {
        attempt.run(faulty).unwrap()
    })
}

/// A counterexample comes from one query with no lemmas, which can take minutes at 64 bits. There
/// the solver has to show that the proof fails, and a time-out does not count.
#[track_caller]
fn assert_caught<T: Public>(
    prover: &Prover,
    operation: Operation,
    bits: u32,
    fault: Fault<T>,
    is_well_formed: bool,
) {
    if bits == 64 {
        let failure = with_fault(prover, operation, bits, fault, |attempt, faulty| {
            attempt.failure_of_lemmas(faulty)
        });
        assert!(matches!(failure, Some(Failure::Lemma(_))));
        return;
    }
    let outcome = outcome(prover, operation, bits, fault);
    assert!(
        matches!(&outcome, Outcome::Refuted(example) if example.is_well_formed == is_well_formed),
        "{outcome:?}"
    );
}

fn planted_faults_are_caught(bits: u32) {
    let (prover, add) = (Prover::default(), Operation::Linear(Linear::Add));
    assert_eq!(
        outcome::<Scalar>(&prover, add, bits, |sum, _| sum),
        Outcome::Proved
    );

    // Wrong for one operand alone.
    let rare: Fault<Scalar> = |sum, (a, ..)| sum.only_if(!a.least.equals(!a.least.sign_bit()));
    assert_caught(&prover, add, bits, rare, true);

    // Sound so far, but the next operator would rely on this bound being a member.
    let loose: Fault<Scalar> = |mut result, _| {
        result.value.least = result.value.least.zero();
        result
    };
    assert_caught(&prover, Operation::Not, bits, loose, false);

    // The low half's range is taken for the whole's, as if the upper half were known.
    let confused: Fault<Register> = |mut result, _| {
        let parts = &mut result.value.parts;
        parts.whole = parts.low.zero_extended(parts.whole.least).into();
        result
    };
    assert_caught(&prover, Operation::Not, bits, confused, true);

    // A gap that is not moved with the members.
    let stale: Fault<Register> = |mut result, (a, ..)| {
        result.value.gap = a.gap;
        result
    };
    assert_caught(&prover, Operation::Not, bits, stale, true);

    // `<=` is held impossible where the two are equal.
    let at_most = Operation::Assume {
        relation: Relation::Ule,
        second: true,
        low: false,
    };
    let strict: Fault<Scalar> = |b, (a, ..)| b.only_if(a.least.less_than(b.value.greatest));
    assert_caught(&prover, at_most, bits, strict, true);
}

#[test]
fn planted_faults_are_refuted_at_4_bits() {
    planted_faults_are_caught(4);
}

#[test]
#[ignore = "takes some seconds"]
fn planted_faults_break_the_proofs_at_64_bits() {
    planted_faults_are_caught(64);
}

#[test]
fn a_sound_function_that_users_do_not_call_proves_nothing() {
    let anything: Fault<Scalar> = |_, (a, ..)| Maybe::some(Scalar::unknown(a.least));
    let outcome = outcome(&Prover::default(), Operation::Not, 4, anything);
    assert!(matches!(outcome, Outcome::Unknown(reason) if reason.contains("disagree")));
}

#[test]
fn a_false_lemma_fails_however_it_is_asked() {
    let (prover, options) = (Prover::default(), Options::default());
    let fails = |prove: &dyn Fn(&Proof, Term)| {
        let context = prover.context(&options);
        prove(&Proof::new(&context), Term::constant(0, 64));
        matches!(context.failure.take(), Some(Failure::Lemma(name)) if name == "false")
    };
    let statement = |given, holds| Statement {
        result: [],
        given,
        holds: vec![holds],
    };
    // It is false for one number, though true of the one that it is used on.
    assert!(fails(
        &|p, x| p.fact("false", x, |_, x| !x.equals(x.sign_bit()))
    ));
    assert!(fails(&|p, x| p.fact("outer", x, |p, x| {
        p.fact("false", x, |_, x| x.is_zero());
        x.is_zero()
    })));
    assert!(fails(&|p, x| {
        p.law("false", x, |_, x| {
            statement(true.into(), x.wrapping_mul(x).equals(x))
        });
    }));
    assert!(fails(&|p, x| {
        p.lemma("false", x, |p, count| {
            statement(p.for_each_count(count), !count.equals(count.literal(63)))
        });
    }));
    // The cases must cover all that is given.
    assert!(fails(
        &|p, x| p.fact("false", x, |p, count| p.for_each_count(count))
    ));
}

#[test]
fn a_time_out_is_unknown() {
    let options = Options {
        timeout: Duration::ZERO,
        ..Options::default()
    };
    let claim = Claim::plan(&[Operator::all().next().unwrap()], &options)[0];
    let row = Prover::default().prove(claim, &options).unwrap();
    assert_eq!(row.outcome, Outcome::Unknown("no answer in 0 s".to_owned()));
}
