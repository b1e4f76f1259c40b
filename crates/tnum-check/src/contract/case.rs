//! One input to a function, and the kinds of operand and result.

use tnum::internal::BitVector;
use tnum::{DynWord, Tnum};

use crate::program::Integer;

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Operand {
    Tnum,
    /// Any value of this type.
    Number(Integer),
    /// A count or a size.
    OneOf(Vec<u32>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Returns {
    Tnum,
    /// The cautious answer is sound for any input.
    Truth {
        cautious: bool,
    },
    /// The member that `tnum_step` finds. Only the exact one is sound.
    Number,
    /// A count that may be too low, but not too high.
    AtMost,
}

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
