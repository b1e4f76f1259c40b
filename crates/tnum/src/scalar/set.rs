//! The type, its members and its lattice.

use crate::ranges::{Half, Join, Maybe, Ranges};
use crate::word::BitVector;
use crate::{DynWord, Primitive, Tnum, Width, Word};

/// The integers that a tnum, an unsigned range and a signed range all hold.
///
/// The three are always exactly reduced: a `Scalar` is never empty, each bound is a member, and
/// its tnum is the least that holds the members. So two of one width are equal exactly when their
/// members are.
///
/// It has all of BPF's operators, with the names and semantics that they have on [`Tnum`]. They
/// are sound, and never less precise than those of `Tnum` where these are optimal. Signed bounds
/// are words in two's complement. For a register that 32-bit instructions work on too, use
/// [`Register`](crate::Register).
///
/// ```
/// use tnum::{Relation, Scalar};
///
/// let input = Scalar::<u64>::unknown();
/// let (index, _) = input.assume(Relation::Ult, Scalar::constant(10)).unwrap();
/// let offset = index * 12 + 8;
/// assert_eq!((offset.least(), offset.greatest()), (8, 116));
/// assert!(offset.tnum().is_multiple_of(4));
/// ```
///
/// Where two [`DynWord`] operands differ in width, the narrower one's members are zero-extended,
/// and the result has the greater width.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Scalar<W = u64>(pub(crate) Ranges<W>);

impl<W: Word> Scalar<W> {
    /// The scalar whose only member is `value`.
    #[inline]
    pub fn constant(value: W) -> Self {
        Self(Ranges::constant(value))
    }

    /// The integers `low..=high`, unsigned; `None` where `low > high`.
    #[inline]
    pub fn range(low: W, high: W) -> Option<Self> {
        let (low, high) = (low.widened_to(high), high.widened_to(low));
        (!high.less_than(low)).then(|| Self::wrapping_range(low, high))
    }

    /// The integers `low..=high`, signed; `None` where `low > high`.
    ///
    /// ```
    /// let small = tnum::Scalar::signed_range(-3i8 as u8, 3).unwrap();
    /// assert_eq!(small.members().count(), 7);
    /// ```
    #[inline]
    pub fn signed_range(low: W, high: W) -> Option<Self> {
        let (low, high) = (low.widened_to(high), high.widened_to(low));
        (!high.signed_less_than(low)).then(|| Self::wrapping_range(low, high))
    }

    #[inline]
    fn wrapping_range(start: W, end: W) -> Self {
        Self(Ranges::between(Tnum::any_of(start.ones()), start, end))
    }

    /// The least tnum that holds the members.
    #[inline]
    pub fn tnum(self) -> Tnum<W> {
        self.0.tnum
    }

    /// The least member, unsigned.
    #[doc(alias = "umin")]
    #[inline]
    pub fn least(self) -> W {
        self.0.least
    }

    /// The greatest member, unsigned.
    #[doc(alias = "umax")]
    #[inline]
    pub fn greatest(self) -> W {
        self.0.greatest
    }

    /// The least member, signed.
    #[doc(alias = "smin")]
    #[inline]
    pub fn signed_least(self) -> W {
        self.0.signed_least
    }

    /// The greatest member, signed.
    #[doc(alias = "smax")]
    #[inline]
    pub fn signed_greatest(self) -> W {
        self.0.signed_greatest
    }

    /// The number of bits.
    #[inline]
    pub fn width(self) -> u32 {
        self.tnum().width()
    }

    /// The only member, where there is just one.
    #[inline]
    pub fn as_constant(self) -> Option<W> {
        self.tnum().as_constant()
    }

    /// Whether `value` is a member.
    #[inline]
    pub fn contains(self, value: W) -> bool {
        let mut pieces = self.exact_pieces(value);
        pieces.any(|piece| piece.contains(value.widened_to(piece.least)))
    }

    /// The least member that is `from` or more, unsigned.
    pub fn next_member(self, from: W) -> Option<W> {
        let from = from.widened_to(self.least());
        (self.exact_pieces(from)).find_map(|piece| piece.next_member(from).into_option())
    }

    /// The greatest member that is `from` or less, unsigned.
    pub fn previous_member(self, from: W) -> Option<W> {
        let (from, pieces) = (from.widened_to(self.least()), self.exact_pieces(from));
        (pieces.rev()).find_map(|piece| piece.previous_member(from).into_option())
    }

    /// The members in ascending unsigned order.
    pub fn members(self) -> impl Iterator<Item = W> + Clone {
        self.halves().flat_map(Half::members)
    }

    /// The members in `low..=high`, unsigned.
    #[inline]
    pub fn within(self, low: W, high: W) -> Option<Self> {
        self.meet(Self::range(low, high.widened_to(self.least()))?)
    }

    /// The members in `low..=high`, signed.
    #[inline]
    pub fn signed_within(self, low: W, high: W) -> Option<Self> {
        self.meet(Self::signed_range(low, high.widened_to(self.least()))?)
    }

    /// Whether every member of `self` is one of `other`.
    #[inline]
    pub fn is_subset(self, other: Self) -> bool {
        if self.width() == other.width() {
            return self.0.is_subset(other.0);
        }
        // A piece fits if the narrower of the two does not cut it.
        self.exact_pieces(other.least()).all(|piece| {
            let cut = piece.truncated(other.least());
            piece.greatest.shift_right(other.width()).is_zero() && cut.is_subset(other.0)
        })
    }

    /// The least scalar that holds the members of both.
    #[must_use]
    #[inline]
    pub fn join(self, other: Self) -> Self {
        self.combine(other, Ranges::join)
    }

    /// Exactly the members that the two have in common.
    ///
    /// At mixed widths it is the least scalar of the greater width that holds them. That can hold
    /// more, as no 32-bit scalar has just the members 0, 1 and 255.
    #[inline]
    pub fn meet(self, other: Self) -> Option<Self> {
        self.select_members(other, Ranges::meet)
    }

    /// A join for loop heads: `head = head.widen(next)` changes at most `5 * width` times,
    /// whatever `next` is, and for a plain counter once or twice.
    ///
    /// A bound that grows is dropped. A bit that becomes unknown takes the higher bits with it,
    /// which keeps alignment. The tnum can grow once for each bit, and between two such steps
    /// each of the four bounds can be dropped once.
    ///
    /// ```
    /// use tnum::Scalar;
    /// let head = Scalar::constant(8u32).widen(Scalar::constant(12));
    /// assert_eq!((head.least(), head.greatest()), (8, 0x7fff_fffc));
    /// ```
    #[must_use]
    pub fn widen(self, next: Self) -> Self {
        self.combine(next, Ranges::widen)
    }

    /// The non-negative members, then the negative ones.
    pub(super) fn halves(self) -> impl DoubleEndedIterator<Item = Half<W>> + Clone {
        let last = self.0.has_both_signs().then(|| self.0.last_half());
        [self.0.first_half()].into_iter().chain(last)
    }

    /// The members in ascending order, in one or two pieces that are at least as wide as `like`.
    /// One piece would not do: zero-extended, it would take in the numbers between the halves.
    #[inline(always)]
    fn exact_pieces(self, like: W) -> impl DoubleEndedIterator<Item = Ranges<W>> + Clone {
        let extended = |half: Half<W>| Ranges::from(half.map(|word| word.widened_to(like)));
        let (first, last) = if self.width() < like.bit_width() {
            (
                extended(self.0.first_half()),
                Some(extended(self.0.last_half())),
            )
        } else {
            (self.0, None)
        };
        [first].into_iter().chain(last)
    }

    /// Applies an operator that picks members of `self`, and so must not invent any.
    #[inline(always)]
    pub(super) fn select_members(
        self,
        rhs: Self,
        select: impl Fn(Ranges<W>, Ranges<W>) -> Maybe<W, Ranges<W>>,
    ) -> Option<Self> {
        if self.width() == rhs.width() {
            return Self::existing(select(self.0, rhs.0));
        }
        let others = rhs.exact_pieces(self.least());
        let pairs =
            (self.exact_pieces(rhs.least())).flat_map(|a| others.clone().map(move |b| (a, b)));
        Self::existing(pairs.map(|(a, b)| select(a, b)).reduce(Maybe::join)?)
    }

    /// Applies a total operator.
    #[inline(always)]
    pub(super) fn combine(
        self,
        rhs: Self,
        operator: impl FnOnce(Ranges<W>, Ranges<W>) -> Ranges<W>,
    ) -> Self {
        let (a, b) = self.paired(rhs);
        Self(operator(a, b))
    }

    /// Scalars that hold the two operands, at the width of the wider.
    #[inline(always)]
    pub(super) fn paired(self, other: Self) -> (Ranges<W>, Ranges<W>) {
        let widened = |a: Self, like: W| {
            if a.width() < like.bit_width() {
                a.0.zero_extended(like).into()
            } else {
                a.0
            }
        };
        (widened(self, other.least()), widened(other, self.least()))
    }

    #[inline(always)]
    pub(crate) fn existing(ranges: Maybe<W, Ranges<W>>) -> Option<Self> {
        ranges.into_option().map(Self)
    }
}

impl<W: Primitive> Scalar<W> {
    /// Every integer of the width.
    #[inline]
    pub fn unknown() -> Self {
        Tnum::unknown().into()
    }
}

impl Scalar<DynWord> {
    /// Every integer of `width` bits.
    pub fn unknown_with_width(width: Width) -> Self {
        Tnum::unknown_with_width(width).into()
    }
}

impl<W: Word> From<Tnum<W>> for Scalar<W> {
    #[inline]
    fn from(tnum: Tnum<W>) -> Self {
        Self(tnum.into())
    }
}

impl<W: Word> From<W> for Scalar<W> {
    #[inline]
    fn from(value: W) -> Self {
        Self::constant(value)
    }
}
