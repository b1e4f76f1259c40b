//! A tnum together with an unsigned and a signed range.
//!
//! Among numbers of one sign the two orders agree, so the two ranges together are one interval
//! of non-negative numbers and one of negative numbers. Everything here works on those *halves*.

mod arithmetic;
mod bitwise;
mod branch;
mod cast;
mod half;

use core::fmt;

use crate::{DynWord, Primitive, Tnum, Width, Word};
use half::Half;

/// The integers that a tnum, an unsigned range and a signed range all hold.
///
/// The three are always exactly reduced: a `Scalar` is never empty, each bound is a member, and
/// its tnum is the least that holds the members. So two are equal exactly when their members are.
///
/// It has all of BPF's operators, with the names and semantics that they have on [`Tnum`]. They
/// are sound, and never less precise than those of `Tnum` where these are optimal. Signed bounds
/// are words in two's complement.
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
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Scalar<W = u64> {
    tnum: Tnum<W>,
    least: W,
    greatest: W,
    signed_least: W,
    signed_greatest: W,
}

impl<W: Word> Scalar<W> {
    /// The scalar whose only member is `value`.
    pub fn constant(value: W) -> Self {
        Tnum::constant(value).into()
    }

    /// The integers `low..=high`, unsigned; `None` where `low > high`.
    pub fn range(low: W, high: W) -> Option<Self> {
        Self::from(Tnum::between(low, high)).within(low, high)
    }

    /// The integers `low..=high`, signed; `None` where `low > high`.
    ///
    /// ```
    /// let small = tnum::Scalar::signed_range(-3i8 as u8, 3).unwrap();
    /// assert_eq!(small.members().count(), 7);
    /// ```
    pub fn signed_range(low: W, high: W) -> Option<Self> {
        Self::from(Tnum::between(low, high)).signed_within(low, high)
    }

    /// The least tnum that holds the members.
    pub fn tnum(self) -> Tnum<W> {
        self.tnum
    }

    /// The least member, unsigned.
    #[doc(alias = "umin")]
    pub fn least(self) -> W {
        self.least
    }

    /// The greatest member, unsigned.
    #[doc(alias = "umax")]
    pub fn greatest(self) -> W {
        self.greatest
    }

    /// The least member, signed.
    #[doc(alias = "smin")]
    pub fn signed_least(self) -> W {
        self.signed_least
    }

    /// The greatest member, signed.
    #[doc(alias = "smax")]
    pub fn signed_greatest(self) -> W {
        self.signed_greatest
    }

    /// The number of bits.
    pub fn width(self) -> u32 {
        self.tnum.width()
    }

    /// The only member, where there is just one.
    pub fn as_constant(self) -> Option<W> {
        self.tnum.as_constant()
    }

    /// Whether `value` is a member.
    pub fn contains(self, value: W) -> bool {
        Self::constant(value).is_subset(self)
    }

    /// The least member that is `from` or more, unsigned.
    pub fn next_member(self, from: W) -> Option<W> {
        let (a, from) = self.paired(Self::constant(from));
        a.within(from.least, a.greatest).map(Self::least)
    }

    /// The greatest member that is `from` or less, unsigned.
    pub fn previous_member(self, from: W) -> Option<W> {
        self.within(self.least, from).map(Self::greatest)
    }

    /// The members in ascending unsigned order.
    pub fn members(self) -> impl Iterator<Item = W> + Clone {
        self.halves().flat_map(Half::members)
    }

    /// The members in `low..=high`, unsigned.
    pub fn within(self, low: W, high: W) -> Option<Self> {
        let (a, ends) = self.paired(Self::constant(low.widened_to(high)));
        let (low, high) = (low.widened_to(ends.least), high.widened_to(ends.least));
        join_all(
            a.halves()
                .filter_map(|half| half.within(low, high))
                .map(Self::from),
        )
    }

    /// The members in `low..=high`, signed.
    pub fn signed_within(self, low: W, high: W) -> Option<Self> {
        let (a, ends) = self.paired(Self::constant(low.widened_to(high)));
        let (low, high) = (low.widened_to(ends.least), high.widened_to(ends.least));
        (!high.signed_less_than(low)).then(|| a.along(low, high))?
    }

    /// Whether every member of `self` is one of `other`.
    pub fn is_subset(self, other: Self) -> bool {
        let (a, b) = self.paired(other);
        a.join(b) == b
    }

    /// The least scalar that holds the members of both.
    #[must_use]
    pub fn join(self, other: Self) -> Self {
        let (a, b) = self.paired(other);
        let signed_key = |word: &W| *word ^ word.sign_bit();
        Self {
            tnum: a.tnum.join(b.tnum),
            least: a.least.min(b.least),
            greatest: a.greatest.max(b.greatest),
            signed_least: core::cmp::min_by_key(a.signed_least, b.signed_least, signed_key),
            signed_greatest: core::cmp::max_by_key(
                a.signed_greatest,
                b.signed_greatest,
                signed_key,
            ),
        }
    }

    /// Exactly the members that the two have in common.
    pub fn meet(self, other: Self) -> Option<Self> {
        let (a, b) = self.paired(other);
        let common = |x: Half<W>, y: Half<W>| {
            Half::new(x.tnum.meet(y.tnum)?, x.low.max(y.low), x.high.min(y.high)).map(Self::from)
        };
        a.join_over_halves(b, common)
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
        let joined = self.join(next);
        let (old, _) = self.paired(joined);
        let upward = !(joined.tnum.mask ^ old.tnum.mask).below_lowest_one();
        let kept =
            |bound: fn(Self) -> W, end: W| W::select(bound(old) == bound(joined), bound(old), end);
        let sign = upward.sign_bit();
        Self::from(Tnum::masked(joined.tnum.value, joined.tnum.mask | upward))
            .within(
                kept(Self::least, sign.zero()),
                kept(Self::greatest, sign.ones()),
            )
            .and_then(|wide| {
                wide.signed_within(
                    kept(Self::signed_least, sign),
                    kept(Self::signed_greatest, !sign),
                )
            })
            .unwrap_or(joined)
    }

    /// The members met by counting up from `start` to `end`, wrapping if need be.
    fn along(self, start: W, end: W) -> Option<Self> {
        if start <= end {
            return self.within(start, end);
        }
        let parts = [
            self.within(start, start.ones()),
            self.within(end.zero(), end),
        ];
        join_all(parts.into_iter().flatten())
    }

    /// The non-negative members, then the negative ones.
    fn halves(self) -> impl Iterator<Item = Half<W>> + Clone {
        let ends = [
            (self.least, self.signed_greatest),
            (self.signed_least, self.greatest),
        ];
        (ends.into_iter().zip([false, true]))
            .filter(|&((low, _), negative)| low.has_sign() == negative)
            .map(move |((low, high), _)| Half::of_members(self.tnum, low, high))
    }

    fn join_over_halves(
        self,
        rhs: Self,
        operator: impl Fn(Half<W>, Half<W>) -> Option<Self>,
    ) -> Option<Self> {
        let (a, b) = self.paired(rhs);
        let pairs = a.halves().flat_map(|x| b.halves().map(move |y| (x, y)));
        join_all(pairs.filter_map(|(x, y)| operator(x, y)))
    }

    /// For total operators, whose results cannot be empty.
    fn combine(self, rhs: Self, operator: impl Fn(Half<W>, Half<W>) -> Option<Self>) -> Self {
        or_anything(
            self.join_over_halves(rhs, operator),
            self.least.widened_to(rhs.least),
        )
    }

    /// Both operands at the width of the wider.
    fn paired(self, other: Self) -> (Self, Self) {
        if self.width() == other.width() {
            return (self, other);
        }
        let like = self.least.widened_to(other.least);
        (self.convert(like, false), other.convert(like, false))
    }
}

fn join_all<W: Word>(scalars: impl Iterator<Item = Scalar<W>>) -> Option<Scalar<W>> {
    scalars.reduce(Scalar::join)
}

/// Unwraps what cannot be empty, in a way that is sound and cannot panic.
fn or_anything<W: Word>(scalar: Option<Scalar<W>>, like: W) -> Scalar<W> {
    debug_assert!(scalar.is_some());
    scalar.unwrap_or_else(|| Tnum::any_of(like.ones()).into())
}

impl<W: Primitive> Scalar<W> {
    /// Every integer of the width.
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
    fn from(tnum: Tnum<W>) -> Self {
        Self {
            tnum,
            least: tnum.least(),
            greatest: tnum.greatest(),
            signed_least: tnum.signed_least(),
            signed_greatest: tnum.signed_greatest(),
        }
    }
}

impl<W: Word> From<W> for Scalar<W> {
    fn from(value: W) -> Self {
        Self::constant(value)
    }
}

impl<W: Word> From<Half<W>> for Scalar<W> {
    fn from(Half { tnum, low, high }: Half<W>) -> Self {
        Self {
            tnum,
            least: low,
            greatest: high,
            signed_least: low,
            signed_greatest: high,
        }
    }
}

/// For people, as in `0bxx00 in 4..=12, signed 4..=12`. It is not meant to be parsed.
impl<W: Word> fmt::Display for Scalar<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let signed = |word: W| Tnum::constant(word).signed_cast::<u128>().value as i128;
        let (least, greatest): (u128, u128) = (self.least.into(), self.greatest.into());
        write!(f, "{:#b} in {least}..={greatest}, signed ", self.tnum)?;
        write!(
            f,
            "{}..={}",
            signed(self.signed_least),
            signed(self.signed_greatest)
        )
    }
}

impl<W: Word> fmt::Debug for Scalar<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
