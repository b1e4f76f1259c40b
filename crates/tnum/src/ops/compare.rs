//! Comparisons, and what taking a branch says about its operands.

use crate::partial::Partial;
use crate::word::BitVector;
use crate::{AnyWord, Tnum, Trit};

/// A condition on two integers, as a branch tests it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// `a == b`.
    Eq,
    /// `a != b`.
    Ne,
    /// `a < b`, unsigned.
    Ult,
    /// `a <= b`, unsigned.
    Ule,
    /// `a > b`, unsigned.
    Ugt,
    /// `a >= b`, unsigned.
    Uge,
    /// `a < b`, signed.
    Slt,
    /// `a <= b`, signed.
    Sle,
    /// `a > b`, signed.
    Sgt,
    /// `a >= b`, signed.
    Sge,
    /// `a & b != 0`: BPF's `jset`.
    AnyBit,
    /// `a & b == 0`.
    NoBit,
}

impl Relation {
    /// The relation that holds exactly where this one does not.
    #[must_use]
    #[inline]
    pub const fn negated(self) -> Self {
        match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Ult => Self::Uge,
            Self::Ule => Self::Ugt,
            Self::Ugt => Self::Ule,
            Self::Uge => Self::Ult,
            Self::Slt => Self::Sge,
            Self::Sle => Self::Sgt,
            Self::Sgt => Self::Sle,
            Self::Sge => Self::Slt,
            Self::AnyBit => Self::NoBit,
            Self::NoBit => Self::AnyBit,
        }
    }

    /// The same relation with its operands exchanged.
    #[must_use]
    #[inline]
    pub const fn swapped(self) -> Self {
        match self {
            Self::Ult => Self::Ugt,
            Self::Ule => Self::Uge,
            Self::Ugt => Self::Ult,
            Self::Uge => Self::Ule,
            Self::Slt => Self::Sgt,
            Self::Sle => Self::Sge,
            Self::Sgt => Self::Slt,
            Self::Sge => Self::Sle,
            Self::Eq | Self::Ne | Self::AnyBit | Self::NoBit => self,
        }
    }

    /// Whether two numbers are so related.
    #[inline]
    pub fn holds<W: BitVector>(self, a: W, b: W) -> W::Bool {
        let (a, b) = (a.widened_to(b), b.widened_to(a));
        match self {
            Self::Eq => a.equals(b),
            Self::Ne => !a.equals(b),
            Self::Ult => a.less_than(b),
            Self::Ule => !b.less_than(a),
            Self::Ugt => b.less_than(a),
            Self::Uge => !a.less_than(b),
            Self::Slt => a.signed_less_than(b),
            Self::Sle => !b.signed_less_than(a),
            Self::Sgt => b.signed_less_than(a),
            Self::Sge => !a.signed_less_than(b),
            Self::AnyBit => a.intersects(b),
            Self::NoBit => !a.intersects(b),
        }
    }

    /// Whether some two members are so related.
    #[inline(always)]
    fn can_hold<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> W::Bool {
        match self {
            Self::Eq => !(a.value ^ b.value).intersects(!(a.mask | b.mask)),
            Self::Ne => !((a.value ^ b.value) | a.mask | b.mask).is_zero(),
            Self::Ult | Self::Ule => self.holds(a.least(), b.greatest()),
            Self::Ugt | Self::Uge => self.holds(a.greatest(), b.least()),
            Self::Slt | Self::Sle => self.holds(a.signed_least(), b.signed_greatest()),
            Self::Sgt | Self::Sge => self.holds(a.signed_greatest(), b.signed_least()),
            Self::AnyBit => self.holds(a.greatest(), b.greatest()),
            Self::NoBit => self.holds(a.least(), b.least()),
        }
    }

    /// 1, 0, or unknown in the lowest bit.
    #[inline(always)]
    pub(crate) fn outcome<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> Tnum<W> {
        let (can_hold, can_fail) = (self.can_hold(a, b), self.negated().can_hold(a, b));
        Tnum {
            value: a.value.one_if(!can_fail),
            mask: a.value.one_if(can_hold & can_fail),
        }
    }

    /// The members of `a` that are so related to some member of `b`.
    #[inline]
    pub(crate) fn narrow<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> Partial<W> {
        let one = a.value.one();
        let alone = |bits: W| bits.only_if(bits.without_lowest_one().is_zero());
        let signed = |narrowed: Partial<W>| narrowed.and_then(Tnum::sign_flipped);
        let (a_signed, b_signed) = (a.sign_flipped(), b.sign_flipped());
        let narrowed = match self {
            Self::Eq => a.intersection(b),
            Self::Ne => {
                // Leaving out one member helps only where there were two.
                let decided = alone(a.mask).only_if(b.is_within(a) & b.mask.is_zero());
                Tnum::masked(a.value | (decided & !b.value), a.mask ^ decided).into()
            }
            Self::Ult => a.at_most(b.greatest().wrapping_sub(one)),
            Self::Ule => a.at_most(b.greatest()),
            Self::Ugt => a.at_least(b.least().wrapping_add(one)),
            Self::Uge => a.at_least(b.least()),
            Self::Slt => signed(Self::Ult.narrow(a_signed, b_signed)),
            Self::Sle => signed(Self::Ule.narrow(a_signed, b_signed)),
            Self::Sgt => signed(Self::Ugt.narrow(a_signed, b_signed)),
            Self::Sge => signed(Self::Uge.narrow(a_signed, b_signed)),
            Self::AnyBit => a.with_bits(alone(a.greatest() & b.greatest()), true),
            Self::NoBit => a.with_bits(b.value, false),
        };
        narrowed.only_if(self.can_hold(a, b))
    }
}

impl<W: AnyWord> Tnum<W> {
    /// Whether the relation holds for all members ([`Trit::One`]), for none ([`Trit::Zero`]), or
    /// for some.
    ///
    /// ```
    /// use tnum::{Relation, Tnum, Trit};
    /// let nibble = Tnum::<u64>::unknown() & 0xf;
    /// assert_eq!(nibble.compare(Relation::Ult, Tnum::constant(16)), Trit::One);
    /// assert_eq!(nibble.compare(Relation::Ult, Tnum::constant(15)), Trit::Unknown);
    /// ```
    #[doc(alias("eq", "ult", "slt"))]
    #[inline]
    pub fn compare(self, relation: Relation, rhs: Self) -> Trit {
        let (a, b) = self.paired(rhs);
        relation.outcome(a, b).trit(0)
    }

    /// Both operands, narrowed to the members for which the relation can hold; `None` where it
    /// cannot. For the branch not taken, pass [`relation.negated()`](Relation::negated).
    ///
    /// ```
    /// use tnum::{Relation, Tnum};
    /// let (small, _) = Tnum::<u8>::unknown().assume(Relation::Ult, Tnum::constant(8)).unwrap();
    /// assert_eq!(small.to_string(), "0b00000xxx");
    /// ```
    #[inline]
    pub fn assume(self, relation: Relation, rhs: Self) -> Option<(Self, Self)> {
        let (a, b) = self.paired(rhs);
        let narrowed_a = relation.narrow(a, b).into_option()?;
        Some((narrowed_a, relation.swapped().narrow(b, a).tnum()))
    }
}
