//! Proof by running the shipped code on every pair of operands.
//!
//! Division and the high half of a product unroll to circuits so large that this reaches wider
//! words than a solver does, and sooner.

use tnum::internal::{Op, Partial};
use tnum::{DynWord, Tnum, Width};

use super::obligation::excess;
use super::operator::Operator;
use super::replay::Input;
use super::{Counterexample, Fault, Property};
use crate::solve::Deadline;

/// The default width, with half a million pairs, and the greatest, with 43 million.
pub(super) const DEFAULT_WIDTH: u32 = 6;
pub(super) const MAX_WIDTH: u32 = 8;

pub(super) fn suits(op: Op) -> bool {
    matches!(
        op,
        Op::Mulhu
            | Op::Mulhs
            | Op::Udiv
            | Op::Urem
            | Op::Sdiv
            | Op::Srem
            | Op::CheckedUdiv
            | Op::CheckedUrem
            | Op::CheckedSdiv
            | Op::CheckedSrem
            | Op::UdivExact
            | Op::SdivExact
    )
}

pub(super) struct OutOfTime;

/// The first pair that breaks the claim. For optimality, the operator must be sound.
pub(super) fn counterexample(
    operator: impl Operator,
    property: Property,
    width: Width,
    deadline: Deadline,
) -> Result<Option<Counterexample>, OutOfTime> {
    let tnums: Vec<_> = Tnum::unknown_with_width(width).subsets().collect();
    for &a in &tnums {
        if deadline.has_passed() {
            return Err(OutOfTime);
        }
        let found = tnums.iter().find_map(|&b| match property {
            Property::Sound => unsoundness(operator, [a, b]),
            Property::Optimal => imprecision(operator, [a, b]),
        });
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}

fn unsoundness(operator: impl Operator, operands: [Tnum<DynWord>; 2]) -> Option<Counterexample> {
    let (result, best) = (operator.shipped(&operands), operator.best(&operands));
    let is_sound = match result {
        Some(tnum) => Tnum::new(tnum.value(), tnum.mask())
            .is_some_and(|tnum| best.is_none_or(|best| best.is_subset(tnum))),
        None => best.is_none(),
    };
    if is_sound {
        return None;
    }
    let [a, b] = operands;
    let mut pairs = a
        .members()
        .flat_map(|x| b.members().map(move |y| vec![x, y]));
    let missed = pairs.find_map(|members| {
        let operands = operands.to_vec();
        Input { operands, members }.replay(operator, Property::Sound)
    });
    Some(missed.unwrap_or(Counterexample {
        operands: operands.to_vec(),
        result,
        fault: Fault::IllFormed,
        bit: None,
    }))
}

fn imprecision(operator: impl Operator, operands: [Tnum<DynWord>; 2]) -> Option<Counterexample> {
    let (result, better) = (operator.shipped(&operands)?, operator.best(&operands));
    let loose_bits = |best| excess(result.into(), Partial::from(best)).get();
    (Some(result) != better).then(|| Counterexample {
        operands: operands.to_vec(),
        result: Some(result),
        fault: Fault::Imprecise { better },
        bit: better.map(|best| loose_bits(best).trailing_zeros()),
    })
}
