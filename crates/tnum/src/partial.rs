//! A tnum that may be empty, in a form that needs no branch.

use crate::Tnum;
use crate::word::{BitVector, Choice, Condition, choice_of_fields};

/// `Option<Tnum<W>>` for words that may be symbolic.
///
/// It records which bits can be 0 and which can be 1, so that empty is all zeros and a join is
/// an or. Either every bit can be something, or none can.
#[derive(Clone, Copy)]
pub struct Partial<W> {
    can_be_zero: W,
    can_be_one: W,
}

impl<W: BitVector> Partial<W> {
    /// No members, at the width of `like`.
    #[inline]
    pub fn empty(like: W) -> Self {
        Self {
            can_be_zero: like.zero(),
            can_be_one: like.zero(),
        }
    }

    /// Whether there is a member.
    #[inline]
    pub fn exists(self) -> W::Bool {
        !(self.can_be_zero | self.can_be_one).is_zero()
    }

    /// The members, where they exist; else the constant 0.
    #[inline]
    pub fn tnum(self) -> Tnum<W> {
        Tnum {
            value: self.can_be_one & !self.can_be_zero,
            mask: self.can_be_one & self.can_be_zero,
        }
    }

    /// Empty unless the condition holds.
    #[inline]
    pub fn only_if(self, condition: W::Bool) -> Self {
        let keep = self.can_be_one.ones().only_if(condition);
        Self {
            can_be_zero: self.can_be_zero & keep,
            can_be_one: self.can_be_one & keep,
        }
    }

    /// The least tnum that holds the members of both.
    #[inline]
    pub fn join(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        Self {
            can_be_zero: self.can_be_zero | other.can_be_zero,
            can_be_one: self.can_be_one | other.can_be_one,
        }
    }

    /// The members in common.
    #[inline]
    pub fn meet(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        Self::from_possible(
            self.can_be_zero & other.can_be_zero,
            self.can_be_one & other.can_be_one,
        )
    }

    /// Whether every bit can be something, or none can.
    #[inline]
    pub(crate) fn is_well_formed(self) -> W::Bool {
        !self.exists() | (!(self.can_be_zero | self.can_be_one)).is_zero()
    }

    /// Empty where some bit can be neither.
    #[inline]
    pub(crate) fn from_possible(can_be_zero: W, can_be_one: W) -> Self {
        let bits = Self {
            can_be_zero,
            can_be_one,
        };
        bits.only_if((!(can_be_zero | can_be_one)).is_zero())
    }

    #[inline]
    pub(crate) fn is_within(self, other: Self) -> W::Bool {
        let extra_zeros = self.can_be_zero & !other.can_be_zero;
        (extra_zeros | (self.can_be_one & !other.can_be_one)).is_zero()
    }

    #[inline(always)]
    pub(crate) fn complemented_if(self, condition: W::Bool) -> Self {
        Self {
            can_be_zero: W::select(condition, self.can_be_one, self.can_be_zero),
            can_be_one: W::select(condition, self.can_be_zero, self.can_be_one),
        }
    }

    /// Applies an operator to the members, if there are any.
    #[inline(always)]
    pub(crate) fn and_then<R: Into<Self>>(self, operator: impl FnOnce(Tnum<W>) -> R) -> Self {
        operator(self.tnum()).into().only_if(self.exists())
    }
}

impl<W: BitVector<Bool = bool>> Partial<W> {
    /// `None` where empty.
    #[inline]
    pub fn into_option(self) -> Option<Tnum<W>> {
        self.exists().then_some(self.tnum())
    }
}

impl<W: BitVector> From<Tnum<W>> for Partial<W> {
    #[inline]
    fn from(tnum: Tnum<W>) -> Self {
        Self {
            can_be_zero: !tnum.value,
            can_be_one: tnum.greatest(),
        }
    }
}

choice_of_fields!(Partial<W>: can_be_zero, can_be_one);

impl<W: BitVector> Tnum<W> {
    /// Whether value and mask are disjoint, which can no longer be told of a [`Partial`].
    #[inline]
    pub(crate) fn is_well_formed(self) -> W::Bool {
        !self.value.intersects(self.mask)
    }

    #[inline]
    pub(crate) fn only_if(self, condition: W::Bool) -> Partial<W> {
        Partial::from(self).only_if(condition)
    }

    #[inline]
    pub(crate) fn intersection(self, other: Self) -> Partial<W> {
        Partial::from(self).meet(other)
    }

    /// The members in which `bits` are all 1 (`set`) or all 0.
    #[inline]
    pub(crate) fn with_bits(self, bits: W, set: bool) -> Partial<W> {
        self.intersection(Self::masked(bits.only_if(W::Bool::from_bool(set)), !bits))
    }

    /// Joins what `operator` gives for the non-negative members and for the negative ones.
    #[inline(always)]
    pub(crate) fn join_over_signs<R: Into<Partial<W>>>(
        self,
        operator: impl Fn(Self, bool) -> R,
    ) -> Partial<W> {
        let half = |negative| {
            self.with_bits(self.value.sign_bit(), negative)
                .and_then(|half| operator(half, negative))
        };
        half(false).join(half(true))
    }
}

#[cfg(test)]
mod tests {
    use super::{Partial, Tnum};

    #[test]
    fn ill_formed_results_are_noticed() {
        let tnum = |value: u8, mask| Tnum { value, mask };
        assert!(tnum(1, 2).is_well_formed());
        assert!(!tnum(3, 2).is_well_formed());

        let mut partial = Partial::empty(0u8);
        assert!(partial.is_well_formed() && partial.join(tnum(1, 2)).is_well_formed());
        partial.can_be_one = 1;
        assert!(!partial.is_well_formed());
    }
}
