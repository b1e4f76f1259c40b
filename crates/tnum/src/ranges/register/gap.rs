//! A run of numbers that a value cannot be.

use crate::ranges::product::Ranges;
use crate::word::{BitVector, Choice, choice_of_fields};

/// The numbers strictly between `below` and `above`, unsigned. It may have none.
///
/// The two ranges already leave out a run around 0 and a run around the change of sign. With one
/// more run, any wrapped range can be held.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Gap<W> {
    /// The last number before the gap.
    pub below: W,
    /// The first number after it.
    pub above: W,
}

impl<W: BitVector> Gap<W> {
    /// The gap without numbers.
    #[inline(always)]
    pub fn none(like: W) -> Self {
        Self {
            below: like.ones(),
            above: like.zero(),
        }
    }

    /// The gap of one number; of none for 0 and the greatest number, which a bound leaves out.
    #[inline(always)]
    pub fn at(value: W) -> Self {
        Self {
            below: value.wrapping_sub(value.one()),
            above: value.wrapping_add(value.one()),
        }
    }

    /// False only if the gap has no numbers.
    #[inline(always)]
    pub fn is_open(self) -> W::Bool {
        self.below.less_than(self.above)
    }

    /// Whether `value` is in the gap.
    #[inline(always)]
    pub fn excludes(self, value: W) -> W::Bool {
        self.below.less_than(value) & value.less_than(self.above)
    }

    /// Whether some member of `whole` is in the gap.
    #[inline(always)]
    pub fn cuts(self, whole: Ranges<W>) -> W::Bool {
        let next = whole.next_member(self.below.wrapping_add(self.below.one()));
        self.is_open() & next.exists & next.value.less_than(self.above)
    }

    /// Whether `other` has every number of this gap.
    #[inline(always)]
    pub fn is_inside(self, other: Self) -> W::Bool {
        !(self.below.less_than(other.below) | other.above.less_than(self.above))
    }

    /// No gap unless the condition holds.
    #[must_use]
    #[inline(always)]
    pub fn only_if(self, condition: W::Bool) -> Self {
        Self::choose(condition, self, Self::none(self.below))
    }

    /// Both gaps, where they form one run. Otherwise the longer, or `self` if neither is.
    #[must_use]
    #[inline(always)]
    pub fn merged(self, other: Self) -> Self {
        let length = |gap: Self| gap.above.wrapping_sub(gap.below).only_if(gap.is_open());
        let longer = Self::choose(length(self).less_than(length(other)), other, self);
        let both = Self {
            below: self.below.lesser(other.below),
            above: self.above.greater(other.above),
        };
        let form_one_run = self.below.less_than(other.above) & other.below.less_than(self.above);
        Self::choose(form_one_run, both, longer)
    }

    /// The numbers in both gaps.
    #[must_use]
    #[inline(always)]
    pub fn common(self, other: Self) -> Self {
        Self {
            below: self.below.greater(other.below),
            above: self.above.lesser(other.above),
        }
    }

    /// Every bit flipped.
    #[must_use]
    #[inline(always)]
    pub fn complement(self) -> Self {
        Self {
            below: !self.above,
            above: !self.below,
        }
    }
}

choice_of_fields!(Gap<W>: below, above);
