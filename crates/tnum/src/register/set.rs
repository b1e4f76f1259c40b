//! The type, its lattice and its branches.

use crate::ranges::{Arc, Join, Parts, State, assume, word_by_word};
use crate::{Relation, Scalar, Tnum, Trit};

/// What is known of a 64-bit register that 32-bit instructions also work on, as in BPF.
///
/// It keeps a [`Scalar`] for the whole value and one for its low 32 bits, each narrowed by the
/// other. It can also leave out one run of numbers, so it holds any wrapped range, and `x != 5`.
/// It is never empty, and each bound of [`whole`](Self::whole) is a member.
///
/// The operators work on 64 bits, with the names and semantics that they have on `Scalar`. For a
/// 32-bit instruction, compute on [`low`](Self::low) and convert the result, which zero-extends.
///
/// ```
/// use tnum::{Register, Relation, Scalar};
///
/// // if w0 < 10 { w0 += 1 }
/// let r0 = Register::unknown();
/// let (r0, _) = r0.assume_low(Relation::Ult, Register::constant(10)).unwrap();
/// let r0 = Register::from(r0.low() + 1);
/// assert_eq!(Some(r0.whole()), Scalar::range(1, 10));
/// ```
///
/// Registers that are `==` have the same members. The converse can fail where one leaves out a
/// run, so test for a fixed point with [`is_subset`](Self::is_subset).
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(align(16))]
pub struct Register(pub(crate) State<u64, u32>);

impl Register {
    /// Every 64-bit integer.
    #[inline]
    pub fn unknown() -> Self {
        Tnum::<u64>::unknown().into()
    }

    /// The register whose only member is `value`.
    #[inline]
    pub fn constant(value: u64) -> Self {
        Tnum::constant(value).into()
    }

    /// Exactly the integers met by counting up from `start` to `end`, wrapping if need be.
    ///
    /// ```
    /// let all_but_a_few = tnum::Register::wrapping_range(20, 10);
    /// assert!(all_but_a_few.contains(10) && !all_but_a_few.contains(11));
    /// assert!(!(all_but_a_few + 100).contains(111));
    /// ```
    #[doc(alias("ConstantRange", "cnum"))]
    pub fn wrapping_range(start: u64, end: u64) -> Self {
        let Parts { whole, low } = Self::unknown().0.parts;
        Self(State::on_arc(whole, low, Arc::between(start, end)).value)
    }

    /// What is known of all 64 bits.
    #[inline]
    pub fn whole(self) -> Scalar<u64> {
        Scalar(self.0.parts.whole)
    }

    /// What is known of the low 32 bits.
    #[inline]
    pub fn low(self) -> Scalar<u32> {
        Scalar(self.0.parts.low)
    }

    /// The known bits.
    #[inline]
    pub fn tnum(self) -> Tnum<u64> {
        self.whole().tnum()
    }

    /// The only member, where there is just one.
    #[inline]
    pub fn as_constant(self) -> Option<u64> {
        self.whole().as_constant()
    }

    /// Whether `value` is a member.
    #[inline]
    pub fn contains(self, value: u64) -> bool {
        self.0.contains(value)
    }

    /// Whether every member of `self` is one of `other`.
    ///
    /// Where either leaves out a run, it may say `false` of a subset, but never `true` of
    /// anything else. It holds of each operand of `join` and `widen` and their result.
    #[inline]
    pub fn is_subset(self, other: Self) -> bool {
        self.0.is_subset(other.0)
    }

    /// A register that holds the members of both, with the least `whole` and `low` that do.
    #[must_use]
    #[inline]
    pub fn join(self, other: Self) -> Self {
        Self(self.0.join(other.0))
    }

    /// The members that the two have in common. If they leave out two separate runs, only the
    /// longer stays out.
    pub fn meet(self, other: Self) -> Option<Self> {
        self.0.meet(other.0).into_option().map(Self)
    }

    /// The members whose low 32 bits are in `low`.
    pub fn meet_low(mut self, low: Scalar<u32>) -> Option<Self> {
        narrow_low(&mut self.0, Relation::Eq, &Self::from(low).0).then_some(self)
    }

    /// A join for loop heads: `head = head.widen(next)` stops changing, whatever `next` is.
    ///
    /// It works like [`Scalar::widen`], but leaves the upper half alone for as long as that is a
    /// constant. So a 32-bit counter stays zero-extended.
    #[must_use]
    pub fn widen(self, next: Self) -> Self {
        Self(self.0.widen(next.0))
    }

    /// Both operands, narrowed to the members for which the relation can hold; `None` where it
    /// cannot. For the branch not taken, pass [`relation.negated()`](Relation::negated).
    #[inline]
    pub fn assume(self, relation: Relation, rhs: Self) -> Option<(Self, Self)> {
        let (mut a, mut b) = (self.0, rhs.0);
        let can_hold = assume::<u64, _, _>(relation, &mut a, &mut b, |a| a.parts.whole, narrow);
        can_hold.then(|| (Self(word_by_word(a)), Self(word_by_word(b))))
    }

    /// [`assume`](Self::assume) for a relation between the low 32 bits, as a 32-bit jump tests it.
    #[inline]
    pub fn assume_low(self, relation: Relation, rhs: Self) -> Option<(Self, Self)> {
        let (mut a, mut b) = (self.0, rhs.0);
        let can_hold = assume::<u64, _, _>(relation, &mut a, &mut b, |a| a.parts.low, narrow_low);
        can_hold.then(|| (Self(word_by_word(a)), Self(word_by_word(b))))
    }

    /// Whether the relation holds for all members ([`Trit::One`]), for none ([`Trit::Zero`]), or
    /// perhaps for some.
    pub fn compare(self, relation: Relation, rhs: Self) -> Trit {
        relation.outcome_from(|relation| {
            if relation.is_settled_by_bounds() {
                self.0
                    .parts
                    .whole
                    .extremes_allow(relation, rhs.0.parts.whole)
            } else {
                self.assume(relation, rhs).is_some()
            }
        })
    }

    /// [`compare`](Self::compare) for a relation between the low 32 bits.
    pub fn compare_low(self, relation: Relation, rhs: Self) -> Trit {
        relation.outcome_from(|relation| self.assume_low(relation, rhs).is_some())
    }
}

#[inline(never)]
fn narrow(a: &mut State<u64, u32>, relation: Relation, b: &State<u64, u32>) -> bool {
    a.narrowed(relation, *b).store(a)
}

#[inline(never)]
fn narrow_low(a: &mut State<u64, u32>, relation: Relation, b: &State<u64, u32>) -> bool {
    a.narrowed_low(relation, b.parts.low).store(a)
}

impl From<Scalar<u64>> for Register {
    #[inline]
    fn from(whole: Scalar<u64>) -> Self {
        Self(State::from_whole(whole.0, 0))
    }
}

/// Zero-extends, as a 32-bit instruction does with its result.
impl From<Scalar<u32>> for Register {
    #[inline]
    fn from(low: Scalar<u32>) -> Self {
        Self(State::from_low(low.0, false, 0))
    }
}

impl From<Tnum<u64>> for Register {
    #[inline]
    fn from(tnum: Tnum<u64>) -> Self {
        Self(State::from_tnum(tnum, 0))
    }
}

impl From<u64> for Register {
    #[inline]
    fn from(value: u64) -> Self {
        Self::constant(value)
    }
}
