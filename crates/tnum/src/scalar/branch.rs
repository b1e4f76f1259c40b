//! Comparisons of scalars, and what taking a branch says about them.

use super::{Scalar, join_all};
use crate::{Relation, Trit, Word};

impl<W: Word> Scalar<W> {
    /// Whether the relation holds for all members ([`Trit::One`]), for none ([`Trit::Zero`]), or
    /// for some. Exact but for the bit tests, which may answer [`Trit::Unknown`] needlessly.
    pub fn compare(self, relation: Relation, rhs: Self) -> Trit {
        let can_hold = |relation| self.assume(relation, rhs).is_some();
        match (can_hold(relation), can_hold(relation.negated())) {
            (true, true) => Trit::Unknown,
            (holds, _) => holds.into(),
        }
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
    pub fn assume(self, relation: Relation, rhs: Self) -> Option<(Self, Self)> {
        let (a, b) = self.paired(rhs);
        Some((a.narrow(relation, b)?, b.narrow(relation.swapped(), a)?))
    }

    /// The members that are so related to some member of `b`.
    fn narrow(self, relation: Relation, b: Self) -> Option<Self> {
        let (zero, sign) = (self.least.zero(), self.least.sign_bit());
        let before = |word: W, first: W| (word != first).then(|| word.wrapping_sub(word.one()));
        let after = |word: W, last: W| (word != last).then(|| word.wrapping_add(word.one()));
        let by_tnum = || self.meet(relation.narrow(self.tnum, b.tnum).into_option()?.into());
        match relation {
            Relation::Eq => self.meet(b),
            Relation::Ne if b.as_constant().is_none() => Some(self),
            Relation::Ne => {
                let sides = [Relation::Ult, Relation::Ugt].map(|side| self.narrow(side, b));
                join_all(sides.into_iter().flatten())
            }
            Relation::Ult => self.within(zero, before(b.greatest, zero)?),
            Relation::Ule => self.within(zero, b.greatest),
            Relation::Ugt => self.within(after(b.least, !zero)?, !zero),
            Relation::Uge => self.within(b.least, !zero),
            Relation::Slt => self.signed_within(sign, before(b.signed_greatest, sign)?),
            Relation::Sle => self.signed_within(sign, b.signed_greatest),
            Relation::Sgt => self.signed_within(after(b.signed_least, !sign)?, !sign),
            Relation::Sge => self.signed_within(b.signed_least, !sign),
            Relation::AnyBit => {
                let common = self.tnum.greatest() & b.tnum.greatest();
                by_tnum()?.within(common.lowest_one(), !zero)
            }
            Relation::NoBit => by_tnum(),
        }
    }
}
