//! What is known of a word and of its low bits, and the reduction between the two.
//!
//! A *block* is the numbers that share their upper bits. In a half of the whole, the first block
//! starts late and the last ends early; any block between them has room for every low part.

use crate::Tnum;
use crate::ranges::cast::LowPart;
use crate::ranges::half::Half;
use crate::ranges::maybe::{Join, Maybe};
use crate::ranges::product::Ranges;
use crate::word::{BitVector, Choice};

/// The members of `whole` whose low bits are in `low`.
///
/// Soundness needs only that each part is reduced in itself.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Parts<W, L> {
    /// What is known of all bits.
    pub whole: Ranges<W>,
    /// What is known of the low bits.
    pub low: Ranges<L>,
}

impl<W: BitVector, L: LowPart<W>> Parts<W, L> {
    /// The members of a half. `like` has the width of the low part.
    #[inline(always)]
    pub fn from_half(half: Half<W>, like: L) -> Self {
        Self {
            whole: half.into(),
            low: half.truncated(like),
        }
    }

    /// The members of `low` under the upper bits of `block`, whose low bits are 0.
    #[inline(always)]
    pub fn in_block(block: W, low: Ranges<L>) -> Self {
        let mut half = low.zero_extended(block);
        half.tnum.value = half.tnum.value | block;
        (half.low, half.high) = (half.low | block, half.high | block);
        let whole = half.into();
        Self { whole, low }
    }

    /// Whether `value` is a member.
    #[inline(always)]
    pub fn contains(self, value: W) -> W::Bool {
        self.whole.contains(value) & self.low.contains(self.cut(value))
    }

    /// The low bits of a word.
    #[inline(always)]
    pub fn cut(self, word: W) -> L {
        self.low.least.cut_from(word)
    }

    /// Ones above the low part.
    #[inline(always)]
    pub fn upper_bits(self) -> W {
        !self.low.least.ones().extended_to(self.whole.least)
    }

    /// Whether all members have the same upper bits.
    #[inline(always)]
    pub fn is_in_one_block(self) -> W::Bool {
        !self.whole.tnum.mask.intersects(self.upper_bits())
    }

    /// The exact reduction: each part becomes the least that holds the members. Mostly one part
    /// says all that there is to say of the low bits, and the other only copies that.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reduced(self) -> Maybe<W, Self> {
        W::branch(
            self.low_part_says_all(),
            #[inline(always)]
            || Maybe::some(self.with_low_part_in_whole()),
            #[inline(always)]
            || {
                let low = self.whole.truncated(self.low.least);
                W::branch(
                    low.is_subset(self.low),
                    || Maybe::some(Self { low, ..self }),
                    || self.reduced_by_halves(),
                )
            },
        )
    }

    /// Whether every block has room for every low part.
    #[inline(always)]
    pub fn low_part_says_all(self) -> W::Bool {
        let (cut, low) = (self.whole.map(|word| self.cut(word)), self.low);
        low.tnum.is_within(cut.tnum)
            & !low.least.less_than(cut.least.greater(cut.signed_least))
            & !cut
                .greatest
                .lesser(cut.signed_greatest)
                .less_than(low.greatest)
    }

    /// The reduction where [that](Self::low_part_says_all) holds.
    #[must_use]
    #[inline(always)]
    pub fn with_low_part_in_whole(self) -> Self {
        let Self { whole, low } = self;
        let place = |word: W, low: L| (word & self.upper_bits()) | low.extended_to(word);
        let whole = Ranges {
            tnum: Self::with_low_bits(whole.as_half(), low).tnum,
            least: place(whole.least, low.least),
            greatest: place(whole.greatest, low.greatest),
            signed_least: place(whole.signed_least, low.least),
            signed_greatest: place(whole.signed_greatest, low.greatest),
        };
        Self { whole, low }
    }

    /// The reduction in any case.
    #[inline(never)]
    pub fn reduced_by_halves(self) -> Maybe<W, Self> {
        self.whole.over_halves(|half| {
            W::branch(
                (half.low ^ half.high).intersects(self.upper_bits()),
                || Self::of_long_half(half, self.low),
                || Self::of_short_half(half, self.low),
            )
        })
    }

    /// The reduction of a half that lies in one block.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of_short_half(half: Half<W>, low: Ranges<L>) -> Maybe<W, Self> {
        let block = half.low & !low.least.ones().extended_to(half.low);
        let own = half.truncated(low.least);
        own.meet(low).map(|low| Self::in_block(block, low))
    }

    /// The reduction of a half that spans several blocks.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of_long_half(half: Half<W>, low: Ranges<L>) -> Maybe<W, Self> {
        let like = low.least;
        let low = low.meet(half.tnum.map(|word| like.cut_from(word)).into());
        low.and_then(
            #[inline(always)]
            |low| {
                Self::with_ends_in(half, low).and_then(
                    #[inline(always)]
                    |half| Self::of_member_ends(half, low),
                )
            },
        )
    }

    /// Moves each end of such a half inward, to a number whose low part is in `low`.
    #[inline(always)]
    pub fn with_ends_in(half: Half<W>, low: Ranges<L>) -> Maybe<W, Half<W>> {
        let start = Self::first_with_low_part(half, low);
        let end = !Self::first_with_low_part(half.complement(), low.complement());
        let half = Half::between(Self::with_low_bits(half, low).tnum, start, end);
        Maybe::some(half).only_if(!end.less_than(start))
    }

    #[inline(always)]
    fn first_with_low_part(half: Half<W>, low: Ranges<L>) -> W {
        let upper = !low.least.ones().extended_to(half.low);
        let (blocks, block) = (half.tnum.map(|word| word & upper), half.low & upper);
        let next = low.next_member(low.least.cut_from(half.low));
        W::select(next.exists, block, blocks.member_after(block))
            | L::select(next.exists, next.value, low.least).extended_to(block)
    }

    /// Drops the low parts that a half, whose ends have their low parts in `low`, has no room for.
    #[inline(always)]
    pub fn of_member_ends(half: Half<W>, low: Ranges<L>) -> Maybe<W, Self> {
        let cut = half.map(|word| low.least.cut_from(word));
        let low = L::branch(
            half.is_arc_below(!low.least.ones().extended_to(half.low)),
            || low.along(cut.low, cut.high),
            || Maybe::some(low),
        );
        low.map(|low| Self {
            whole: Self::with_low_bits(half, low).into(),
            low,
        })
    }

    /// The half with the known bits of `low` in place of its own low ones.
    #[inline(always)]
    pub fn with_low_bits(half: Half<W>, low: Ranges<L>) -> Half<W> {
        let upper = !low.least.ones().extended_to(half.low);
        let place = |word: W, low: L| (word & upper) | low.extended_to(word);
        let tnum = Tnum {
            value: place(half.tnum.value, low.tnum.value),
            mask: place(half.tnum.mask, low.tnum.mask),
        };
        Half { tnum, ..half }
    }
}

impl<W: BitVector, L: LowPart<W>> Join<W> for Parts<W, L> {
    #[inline(always)]
    fn join(self, other: Self) -> Self {
        Self {
            whole: self.whole.join(other.whole),
            low: self.low.join(other.low),
        }
    }
}

impl<W: BitVector, L: LowPart<W>> Choice<W> for Parts<W, L> {
    #[inline(always)]
    fn choose(condition: W::Bool, then: Self, otherwise: Self) -> Self {
        Self {
            whole: Ranges::choose(condition, then.whole, otherwise.whole),
            low: Ranges::choose(condition, then.low, otherwise.low),
        }
    }
}
