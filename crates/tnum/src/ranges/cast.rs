//! Dropping high bits, and adding them.

use super::half::Half;
use super::maybe::Join;
use super::product::Ranges;
use crate::Word;
use crate::word::BitVector;

/// A word that can hold the low bits of a `W`, which is at least as wide.
pub trait LowPart<W: BitVector>: BitVector<Bool = W::Bool> {
    /// The low bits of `wide`, as many as `self` has.
    fn cut_from(self, wide: W) -> Self;
    /// `self` under zeros, at the width of `like`.
    fn extended_to(self, like: W) -> W;
}

impl<W: Word, L: Word> LowPart<W> for L {
    #[inline(always)]
    fn cut_from(self, wide: W) -> Self {
        self.literal(wide.into())
    }

    #[inline(always)]
    fn extended_to(self, like: W) -> W {
        like.literal(self.into())
    }
}

impl<W: BitVector> Half<W> {
    /// Whether the bits below `upper` run from those of `low` to those of `high` less than once
    /// round. If not, they take every value that the tnum allows.
    #[inline(always)]
    pub fn is_arc_below(self, upper: W) -> W::Bool {
        let blocks = self.tnum.map(|word| word & upper);
        let (first, last) = (self.low & upper, self.high & upper);
        let wraps_once = blocks.member_after(first).equals(last);
        first.equals(last) | (wraps_once & (self.high & !upper).less_than(self.low & !upper))
    }

    /// The exact image under `move_bits`, which drops the `upper` bits and keeps the order of
    /// the others.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn without_upper<V: BitVector<Bool = W::Bool>>(
        self,
        upper: W,
        move_bits: impl Fn(W) -> V,
    ) -> Ranges<V> {
        let is_arc = self.is_arc_below(upper);
        let start = W::select(is_arc, self.low, self.tnum.least());
        let end = W::select(is_arc, self.high, self.tnum.greatest());
        let tnum = self.tnum.map(&move_bits);
        // The half's tnum is already the least.
        Ranges {
            tnum,
            ..Ranges::between(tnum, move_bits(start), move_bits(end))
        }
    }

    /// The low bits, as many as `like` has.
    #[inline(always)]
    pub fn truncated<L: LowPart<W>>(self, like: L) -> Ranges<L> {
        let upper = !like.ones().extended_to(self.low);
        self.without_upper(upper, |word| like.cut_from(word))
    }
}

impl<W: BitVector> Ranges<W> {
    /// The low bits, as many as `like` has.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn truncated<L: LowPart<W>>(self, like: L) -> Ranges<L> {
        let (upper, cut) = (!like.ones().extended_to(self.least), |word| {
            like.cut_from(word)
        });
        L::branch(
            self.varies_only_below(like.bit_width() - 1),
            || self.map(cut),
            #[inline(always)]
            || self.without_upper(upper, cut),
        )
    }

    /// [`Half::without_upper`] for all members.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn without_upper<V: BitVector<Bool = W::Bool>>(
        self,
        upper: W,
        move_bits: impl Fn(W) -> V,
    ) -> Ranges<V> {
        let first = Half {
            high: self.signed_greatest,
            ..self.as_half()
        };
        V::branch(
            first.is_arc_below(upper),
            #[inline(always)]
            || {
                self.first_half().without_upper(upper, &move_bits).join_if(
                    self.has_both_signs(),
                    #[inline(always)]
                    || self.last_half().without_upper(upper, &move_bits),
                )
            },
            || self.tnum.map(&move_bits).into(),
        )
    }

    /// Whether the bits from `position` up are known.
    #[inline(always)]
    pub fn varies_only_below(self, position: u32) -> W::Bool {
        self.tnum.mask.shift_right(position).is_zero()
    }

    /// The members as one half of a wider word, under zeros.
    #[inline(always)]
    pub fn zero_extended<V: BitVector>(self, like: V) -> Half<V>
    where
        W: LowPart<V>,
    {
        self.as_half().map(|word| word.extended_to(like))
    }

    /// The members at a greater width, under copies of their sign.
    #[inline(always)]
    pub fn sign_extended<V: BitVector>(self, like: V) -> Ranges<V>
    where
        W: LowPart<V>,
    {
        let spare = like.bit_width() - self.least.bit_width();
        self.map(|word| (word.extended_to(like).shift_left(spare)).shift_right_signed(spare))
    }
}
