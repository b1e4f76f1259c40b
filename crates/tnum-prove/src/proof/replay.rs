//! Runs operators on numbers: to confirm a counterexample, and to check terms against them.

use fastrand::Rng;
use tnum::internal::{BitVector, Partial};
use tnum::{DynWord, Tnum, Width};
use tnum_solver::Deadline;

use super::counterexample::{Counterexample, Fault};
use super::input::{Input, Symbols};
use super::operator::{Operator, exact};
use super::report::Property;
use super::sets::{excess, holds, join_of_halves};

impl Input {
    fn random(rng: &mut Rng, arity: usize, width: Width) -> Self {
        // Uniform bits alone would give results with every bit unknown, and counts out of range.
        let mut word = || {
            let bits = match rng.u8(..6) {
                0 => 0,
                1 => rng.u32(..=width.get()).into(),
                2 => 1 << rng.u32(..width.get()),
                3 => rng.u128(..) & rng.u128(..) & rng.u128(..),
                4 => rng.u128(..) | rng.u128(..),
                _ => rng.u128(..),
            };
            DynWord::wrapping(bits, width)
        };
        let members: Vec<_> = (0..arity).map(|_| word()).collect();
        let operands = members.iter().map(|&x| Tnum::masked(x, word())).collect();
        Self { operands, members }
    }

    fn fault(&self, operator: impl Operator, property: Property) -> Option<Counterexample> {
        let result = operator.shipped(&self.operands);
        let (fault, wrong_bits) = match property {
            Property::Sound => self.unsoundness(operator, result)?,
            Property::Optimal => self.imprecision(operator, result?)?,
        };
        Some(Counterexample {
            operands: self.operands.clone(),
            result,
            fault,
            bit: wrong_bits.map(|bits| bits.get().trailing_zeros()),
        })
    }

    fn unsoundness(
        &self,
        operator: impl Operator,
        result: Option<Tnum<DynWord>>,
    ) -> Option<(Fault, Option<DynWord>)> {
        if !operator.plain(&self.operands).1 {
            return Some((Fault::IllFormed, None));
        }
        let (concrete, is_defined) = operator.concrete(&self.members);
        let is_missed = is_defined && !result.is_some_and(|tnum| holds(tnum, concrete));
        is_missed.then(|| {
            let members = self.members.clone();
            let wrong_bits = result.map(|tnum| (concrete & !tnum.mask()) ^ tnum.value());
            (Fault::Unsound { members, concrete }, wrong_bits)
        })
    }

    /// The operator must be sound, since the better result is made from its own.
    fn imprecision(
        &self,
        operator: impl Operator,
        result: Tnum<DynWord>,
    ) -> Option<(Fault, Option<DynWord>)> {
        let empty = Partial::empty(result.value());
        let apply = |operands: &[_]| operator.shipped(operands).map_or(empty, Partial::from);
        let limit = match self.operands.iter().rposition(|t| !t.mask().is_zero()) {
            Some(index) => join_of_halves(&self.operands, index, apply),
            None => exact(operator, &self.members),
        };
        let loose_bits = excess(result.into(), limit);
        let better = limit.meet(result).into_option();
        (!loose_bits.is_zero()).then(|| (Fault::Imprecise { better }, better.map(|_| loose_bits)))
    }

    /// The fault that this input shows, with as many bits made known, then 0, as will keep it.
    pub(super) fn replay(
        mut self,
        operator: impl Operator,
        property: Property,
    ) -> Option<Counterexample> {
        let mut found = self.fault(operator, property)?;
        let width = self.members[0].bit_width();
        for clears_member in [false, true] {
            for bit in (0..width).rev() {
                for index in 0..self.operands.len() {
                    let mut simpler = self.clone();
                    let (member, mask) = (&mut simpler.members[index], self.operands[index].mask());
                    let bit = mask.single_bit(bit);
                    *member = *member & !bit.only_if(clears_member);
                    simpler.operands[index] = Tnum::masked(*member, mask & !bit);
                    if simpler != self
                        && let Some(fault) = simpler.fault(operator, property)
                    {
                        (self, found) = (simpler, fault);
                    }
                }
            }
        }
        Some(found)
    }
}

fn random_inputs(operator: impl Operator, width: Width) -> impl Iterator<Item = Input> {
    let mut rng = Rng::with_seed(width.get().into());
    std::iter::repeat_with(move || Input::random(&mut rng, operator.operands().len(), width))
}

/// Tries random inputs for one that shows the operator unsound.
pub(super) fn search(
    operator: impl Operator,
    width: Width,
    deadline: Deadline,
) -> Option<Counterexample> {
    const TRIES: usize = 20_000;
    (random_inputs(operator, width).take(TRIES))
        .take_while(|_| !deadline.has_passed())
        .find_map(|input| input.replay(operator, Property::Sound))
}

/// Finds random operands on which the terms do not evaluate to what the shipped code returns.
pub(super) fn spot_check(
    operator: impl Operator,
    width: Width,
    samples: usize,
    deadline: Deadline,
) -> Option<Input> {
    let symbols = Symbols::new(operator.operands(), width);
    let (result, _) = operator.plain(&symbols.operands);
    let (concrete, is_defined) = operator.concrete(&symbols.members);
    let (exists, tnum) = (result.exists(), result.tnum());
    let mut inputs =
        (random_inputs(operator, width).take(samples)).take_while(|_| !deadline.has_passed());
    inputs.find(|input| {
        let model = symbols.assign(input);
        let word = |term| DynWord::wrapping(model.evaluate(term), width);
        let evaluated = (model.holds(exists)).then(|| (word(tnum.value()), word(tnum.mask())));
        let shipped = operator.shipped(&input.operands);
        let (native, is_native_defined) = operator.concrete(&input.members);
        evaluated != shipped.map(|tnum| (tnum.value(), tnum.mask()))
            || model.holds(is_defined).then(|| word(concrete))
                != is_native_defined.then_some(native)
    })
}
