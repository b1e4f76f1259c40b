//! One input to a function.

use tnum::internal::BitVector;
use tnum::{DynWord, Tnum};

use super::{Operand, Specification};
use crate::machine::Word;

/// Up to three operands, each as a member and a mask, so that any words make well-formed tnums.
/// An operand that is an integer has the mask 0.
#[derive(Clone, Copy)]
pub(crate) struct Case<W = DynWord> {
    pub(crate) members: [W; 3],
    pub(crate) masks: [W; 3],
    /// Picks among the results where the members leave a choice, as for a range.
    pub(crate) choice: W,
}

impl<W: BitVector> Case<W> {
    pub(crate) fn operands(&self) -> [Tnum<W>; 3] {
        [0, 1, 2].map(|index| Tnum::masked(self.members[index], self.masks[index]))
    }

    /// The same operands, with the members that have these bits where a bit is unknown.
    pub(crate) fn filled(&self, fills: [W; 3]) -> Self {
        let members = [0, 1, 2].map(|index| {
            (self.members[index] & !self.masks[index]) | (fills[index] & self.masks[index])
        });
        Self { members, ..*self }
    }

    pub(crate) fn map<V>(self, convert: impl Fn(W) -> V) -> Case<V> {
        Case {
            members: self.members.map(&convert),
            masks: self.masks.map(&convert),
            choice: convert(self.choice),
        }
    }
}

impl Specification {
    /// Makes a case from a member and a mask for each operand that there is.
    pub(crate) fn case<W: Word>(
        &self,
        mut operand: impl FnMut(&Operand) -> [W; 2],
        choice: W,
    ) -> Case<W> {
        let mut case = Case {
            members: [choice.zero(); 3],
            masks: [choice.zero(); 3],
            choice,
        };
        for (index, kind) in self.operands.iter().enumerate() {
            let [member, mask] = operand(kind);
            case.members[index] = member;
            if *kind == Operand::Tnum {
                case.masks[index] = mask;
            }
        }
        case
    }

    /// The 64-bit words that pass a case to the function.
    pub(crate) fn arguments<W: Word>(
        &self,
        case: &Case<W>,
    ) -> impl Iterator<Item = W> + use<'_, W> {
        self.operands
            .iter()
            .zip(case.operands())
            .flat_map(|(kind, operand)| {
                let words = [operand.value(), operand.mask()].map(|word| word.resize(64, false));
                words
                    .into_iter()
                    .take(if *kind == Operand::Tnum { 2 } else { 1 })
            })
    }
}
