//! What taking a branch says about its operands.

use super::maybe::{Join, Maybe};
use super::product::Ranges;
use crate::word::{BitVector, Choice, Condition};
use crate::{Relation, Tnum};

impl<W: BitVector> Ranges<W> {
    /// The members that are so related to some member of `rhs`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn narrowed(self, relation: Relation, rhs: Self) -> Maybe<W, Self> {
        use Relation::*;
        let step = self
            .least
            .literal(matches!(relation, Ult | Ugt | Slt | Sgt).into());
        let below = |a: Self, b: Self| a.at_most(b.greatest.wrapping_sub(step));
        let above = |a: Self, b: Self| a.at_least(b.least.wrapping_add(step));
        let narrowed = match relation {
            Ult | Ule => Maybe::some(below(self, rhs)),
            Ugt | Uge => Maybe::some(above(self, rhs)),
            Slt | Sle => Maybe::some(below(self.sign_flipped(), rhs.sign_flipped()).sign_flipped()),
            Sgt | Sge => Maybe::some(above(self.sign_flipped(), rhs.sign_flipped()).sign_flipped()),
            Eq => W::branch(rhs.is_subset(self), || Maybe::some(rhs), || self.meet(rhs)),
            Ne => W::branch(
                rhs.tnum.mask.is_zero() & self.contains(rhs.least) & self.may_hinge_on(rhs.least),
                || self.without(rhs.least),
                || Maybe::some(self),
            ),
            AnyBit | NoBit => self.meet(self.bit_test_limits(relation == AnyBit, rhs)),
        };
        narrowed.only_if(self.extremes_allow(relation, rhs))
    }

    /// The members that are `bound` or less, unsigned. There must be one.
    #[must_use]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at_most(self, bound: W) -> Self {
        self.up_to_member(self.previous_member(bound).value)
            .with_least_tnum()
    }

    /// The bounds of the members up to this one.
    #[must_use]
    #[inline(always)]
    pub fn up_to_member(self, greatest: W) -> Self {
        let has_both_signs = (self.least ^ greatest).has_sign();
        Self {
            greatest,
            signed_least: W::select(has_both_signs, self.signed_least, self.least),
            signed_greatest: self.signed_greatest.lesser(greatest),
            ..self
        }
    }

    /// The members that are `bound` or more, unsigned. There must be one.
    #[must_use]
    #[inline(always)]
    pub fn at_least(self, bound: W) -> Self {
        self.complement().at_most(!bound).complement()
    }

    /// The sign bit flipped, which exchanges the two orders.
    #[must_use]
    #[inline(always)]
    pub fn sign_flipped(self) -> Self {
        let sign = self.least.sign_bit();
        Self {
            tnum: self.tnum ^ Tnum::constant(sign),
            least: self.signed_least ^ sign,
            greatest: self.signed_greatest ^ sign,
            signed_least: self.least ^ sign,
            signed_greatest: self.greatest ^ sign,
        }
    }

    /// The members other than `value`.
    #[inline]
    pub fn without(self, value: W) -> Maybe<W, Self> {
        let below = Maybe::some(self.at_most(value.wrapping_sub(value.one())));
        let above = Maybe::some(self.at_least(value.wrapping_add(value.one())));
        (below.only_if(self.least.less_than(value)))
            .join(above.only_if(value.less_than(self.greatest)))
    }

    /// Whether a bound or the tnum may depend on this member. Besides a half's ends, only the two
    /// members next to a change of its highest unknown bit can be alone in having some bit.
    #[inline(always)]
    pub fn may_hinge_on(self, value: W) -> W::Bool {
        let ends = [
            (self.signed_least, self.greatest),
            (self.least, self.signed_greatest),
        ];
        let (low, high) = Choice::choose(value.has_sign(), ends[0], ends[1]);
        let lower_bits = self.tnum.mask & (low ^ high).fill_down().shift_right(1);
        let is_at_change = !value.intersects(lower_bits) | !(!value).intersects(lower_bits);
        value.equals(low) | value.equals(high) | is_at_change
    }

    /// Limits on the members that have some bit, or no bit, in common with a member of `rhs`.
    #[must_use]
    #[inline(always)]
    pub fn bit_test_limits(self, any: bool, rhs: Self) -> Self {
        let unknown = Self::unknown(self.least);
        if !any {
            let tnum = Tnum::any_of(!rhs.tnum.value);
            return Self { tnum, ..unknown };
        }
        let common = self.tnum.greatest() & rhs.tnum.greatest();
        let only_bit = common.only_if(common.without_lowest_one().is_zero());
        Self {
            tnum: Tnum::masked(only_bit, !only_bit),
            least: common.lowest_one(),
            ..unknown
        }
    }

    /// False only if no two members are so related. Exact for all but `Eq` and the bit tests.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn extremes_allow(self, relation: Relation, rhs: Self) -> W::Bool {
        use Relation::*;
        match relation {
            Eq => !(self.greatest.less_than(rhs.least) | rhs.greatest.less_than(self.least)),
            Ne => !(self.least.equals(rhs.greatest) & self.greatest.equals(rhs.least)),
            Ult | Ule => relation.holds(self.least, rhs.greatest),
            Ugt | Uge => relation.holds(self.greatest, rhs.least),
            Slt | Sle => relation.holds(self.signed_least, rhs.signed_greatest),
            Sgt | Sge => relation.holds(self.signed_greatest, rhs.signed_least),
            AnyBit => relation.holds(self.tnum.greatest(), rhs.tnum.greatest()),
            NoBit => relation.holds(self.tnum.least(), rhs.tnum.least()),
        }
    }
}

/// Narrows both operands of a branch in place, and is false only if it cannot be taken. Most
/// branches leave one or both as they are, which the `compared` ranges show.
#[inline(always)]
pub fn assume<W: BitVector, V: BitVector<Bool = W::Bool>, T: Choice<W> + Copy>(
    relation: Relation,
    a: &mut T,
    b: &mut T,
    compared: impl Fn(T) -> Ranges<V>,
    narrow: impl Fn(&mut T, Relation, &T) -> W::Bool,
) -> W::Bool {
    let narrow_if = |condition: W::Bool, a: &mut T, relation, b: &T| match condition.decided() {
        Some(true) => narrow(a, relation, b),
        Some(false) => !condition,
        None => {
            let before = *a;
            let exists = narrow(a, relation, b);
            *a = T::choose(condition, *a, before);
            !condition | exists
        }
    };
    let (x, y) = (compared(*a), compared(*b));
    let can_hold = x.extremes_allow(relation, y);
    let is_open = can_hold & x.extremes_allow(relation.negated(), y);
    let a_exists = narrow_if(is_open, a, relation, b);
    let b_exists = narrow_if(
        is_open & a_exists & !y.tnum.mask.is_zero(),
        b,
        relation.swapped(),
        a,
    );
    can_hold & a_exists & b_exists
}
