//! Comparisons of scalars, what taking a branch says about them, and choosing between two.

use super::set::Scalar;
use crate::ranges::{Maybe, Ranges, assume};
use crate::{Relation, Trit, Word};

impl<W: Word> Scalar<W> {
    /// Whether the relation holds for all members ([`Trit::One`]), for none ([`Trit::Zero`]), or
    /// for some. Exact but for the bit tests, which may answer [`Trit::Unknown`] needlessly.
    #[inline]
    pub fn compare(self, relation: Relation, rhs: Self) -> Trit {
        relation.outcome_from(|relation| {
            if relation.is_settled_by_bounds() && self.width() == rhs.width() {
                self.0.extremes_allow(relation, rhs.0)
            } else {
                self.assume(relation, rhs).is_some()
            }
        })
    }

    /// Both operands, narrowed to the members for which the relation can hold; `None` where it
    /// cannot. Optimal but for the bit tests, which are sound.
    ///
    /// ```
    /// use tnum::{Relation, Scalar};
    /// let digit = Scalar::range(0u8, 9).unwrap();
    /// let (nonzero, _) = digit.assume(Relation::Ne, Scalar::constant(0)).unwrap();
    /// assert_eq!(Some(nonzero), Scalar::range(1, 9));
    /// ```
    #[inline]
    pub fn assume(self, relation: Relation, rhs: Self) -> Option<(Self, Self)> {
        if self.width() != rhs.width() {
            return (self.narrow(relation, rhs)).zip(rhs.narrow(relation.swapped(), self));
        }
        let (mut a, mut b) = (self.0, rhs.0);
        assume::<W, _, _>(relation, &mut a, &mut b, |a| a, Self::narrow_in_place)
            .then_some((Self(a), Self(b)))
    }

    /// The members that are so related to some member of `rhs`.
    pub(super) fn narrow(self, relation: Relation, rhs: Self) -> Option<Self> {
        self.select_members(rhs, |mut a, b| {
            let exists = Self::narrow_in_place(&mut a, relation, &b);
            Maybe::some(a).only_if(exists)
        })
    }

    /// The same for operands of one width; false if none remains.
    #[inline(never)]
    fn narrow_in_place(a: &mut Ranges<W>, relation: Relation, b: &Ranges<W>) -> bool {
        a.narrowed(relation, *b).store(a)
    }

    /// The unsigned minimum.
    #[doc(alias = "umin")]
    #[must_use]
    pub fn min(self, rhs: Self) -> Self {
        self.either(Relation::Ule, rhs)
    }

    /// The unsigned maximum.
    #[doc(alias = "umax")]
    #[must_use]
    pub fn max(self, rhs: Self) -> Self {
        self.either(Relation::Uge, rhs)
    }

    /// The signed minimum.
    #[doc(alias = "smin")]
    #[must_use]
    pub fn signed_min(self, rhs: Self) -> Self {
        self.either(Relation::Sle, rhs)
    }

    /// The signed maximum.
    #[doc(alias = "smax")]
    #[must_use]
    pub fn signed_max(self, rhs: Self) -> Self {
        self.either(Relation::Sge, rhs)
    }

    /// Whichever operand is so related to the other, as one always is.
    fn either(self, relation: Relation, rhs: Self) -> Self {
        let winners = [self.narrow(relation, rhs), rhs.narrow(relation, self)];
        let joined = winners.into_iter().flatten().reduce(Self::join);
        joined.unwrap_or_else(|| self.join(rhs))
    }
}

impl Relation {
    /// Whether the bounds alone show if some two members are so related.
    #[inline]
    pub(crate) fn is_settled_by_bounds(self) -> bool {
        !matches!(self, Self::Eq | Self::AnyBit | Self::NoBit)
    }

    /// The outcome of a comparison, given which relations can hold.
    #[inline(always)]
    pub(crate) fn outcome_from(self, can_hold: impl Fn(Self) -> bool) -> Trit {
        match (can_hold(self), can_hold(self.negated())) {
            (true, true) => Trit::Unknown,
            (holds, _) => holds.into(),
        }
    }
}
