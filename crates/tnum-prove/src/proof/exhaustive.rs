//! Proof by running the shipped code and the oracle on all operands.
//!
//! Division and the high half of a product unroll to circuits so large that this reaches wider
//! words than a solver does, and sooner.

use tnum::internal::{Partial, oracle};
use tnum::{DynWord, Tnum, Width};
use tnum_solver::Deadline;

use super::input::Input;
use super::operator::Operator;
use super::sets::excess;
use super::{Counterexample, Fault, Property};

const TRIES_BETWEEN_CLOCK_READINGS: u64 = 64;

/// Why a sweep did not reach its end.
pub(super) enum Stop {
    Unsound(Box<Counterexample>),
    OutOfTime,
}

/// Shows the operator sound, and gives the first operands on which it is not optimal.
pub(super) fn sweep(
    operator: impl Operator,
    width: Width,
    deadline: Deadline,
) -> Result<Option<Counterexample>, Stop> {
    let (mut imprecise, mut stop, mut tried) = (None, None, 0u64);
    // This crate is not optimized, so the usual case must do little here.
    let mut must_stop = |operands: &[Tnum<DynWord>]| {
        let (result, best) = (operator.shipped(operands), operator.best(operands));
        if result != best {
            if !covers(result, best) {
                stop = Some(Stop::Unsound(unsoundness(operator, operands).into()));
                return true;
            } else if imprecise.is_none() {
                imprecise = result.map(|result| imprecision(operands, result, best));
            }
        }
        if tried % TRIES_BETWEEN_CLOCK_READINGS == 0 && deadline.has_passed() {
            stop = Some(Stop::OutOfTime);
            return true;
        }
        tried += 1;
        false
    };
    let like = DynWord::wrapping(0, width);
    oracle::any_operands(like, operator.operands().len(), &mut must_stop);
    stop.map_or(Ok(imprecise), Err)
}

/// Extends `prefix` to `length` in every way that each place's `choices` allow, until `test` finds
/// something.
fn find_in_tuples<T, Choices: Iterator<Item = T>, Found>(
    length: usize,
    choices: &impl Fn(usize) -> Choices,
    prefix: &mut Vec<T>,
    test: &mut impl FnMut(&[T]) -> Option<Found>,
) -> Option<Found> {
    if prefix.len() == length {
        return test(prefix);
    }
    choices(prefix.len()).find_map(|choice| {
        prefix.push(choice);
        let found = find_in_tuples(length, choices, prefix, test);
        prefix.pop();
        found
    })
}

/// Whether `result` is well formed, and holds all of `best`.
fn covers(result: Option<Tnum<DynWord>>, best: Option<Tnum<DynWord>>) -> bool {
    match result {
        Some(tnum) => Tnum::new(tnum.value(), tnum.mask())
            .is_some_and(|tnum| best.is_none_or(|best| best.is_subset(tnum))),
        None => best.is_none(),
    }
}

/// For operands whose result fails [`covers`].
fn unsoundness(operator: impl Operator, operands: &[Tnum<DynWord>]) -> Counterexample {
    let members = |index: usize| operands[index].members();
    let mut replay = |members: &[DynWord]| {
        let (operands, members) = (operands.to_vec(), members.to_vec());
        Input { operands, members }.replay(operator, Property::Sound)
    };
    let missed = find_in_tuples(operands.len(), &members, &mut Vec::new(), &mut replay);
    missed.unwrap_or_else(|| Counterexample {
        operands: operands.to_vec(),
        result: operator.shipped(operands),
        fault: Fault::IllFormed,
        bit: None,
    })
}

fn imprecision(
    operands: &[Tnum<DynWord>],
    result: Tnum<DynWord>,
    better: Option<Tnum<DynWord>>,
) -> Counterexample {
    let loose_bits = |best| excess(result.into(), Partial::from(best)).get();
    Counterexample {
        operands: operands.to_vec(),
        result: Some(result),
        fault: Fault::Imprecise { better },
        bit: better.map(|best| loose_bits(best).trailing_zeros()),
    }
}
