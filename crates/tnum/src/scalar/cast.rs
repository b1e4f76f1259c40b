//! Changing a scalar's width, and relating it to its low bits.

use super::arithmetic::along;
use super::half::Half;
use super::{Scalar, join_all, or_anything};
use crate::{DynWord, Primitive, Tnum, Width, Word};

impl<W: Word> Scalar<W> {
    /// Truncates or zero-extends to another word.
    ///
    /// ```
    /// use tnum::Scalar;
    /// // BPF's `w0 += 1`: truncate, add at 32 bits, zero-extend.
    /// let r0 = Scalar::range(0x1_0000_0005u64, 0x1_0000_0009).unwrap();
    /// assert_eq!(Some((r0.cast::<u32>() + 1).cast::<u64>()), Scalar::range(6, 10));
    /// ```
    pub fn cast<V: Primitive>(self) -> Scalar<V> {
        self.convert(V::default(), false)
    }

    /// Truncates or sign-extends to another word.
    pub fn signed_cast<V: Primitive>(self) -> Scalar<V> {
        self.convert(V::default(), true)
    }

    /// Truncates or zero-extends to a width chosen at run time.
    pub fn resize(self, width: Width) -> Scalar<DynWord> {
        self.convert(DynWord::wrapping(0, width), false)
    }

    /// Truncates or sign-extends to a width chosen at run time.
    pub fn signed_resize(self, width: Width) -> Scalar<DynWord> {
        self.convert(DynWord::wrapping(0, width), true)
    }

    /// Keeps the lowest `bits` bits, under zeros.
    #[must_use]
    pub fn zero_extend(self, bits: u32) -> Self {
        self.extend(bits, false)
    }

    /// Keeps the lowest `bits` bits, under copies of the highest of them. No bits give 0.
    #[must_use]
    pub fn sign_extend(self, bits: u32) -> Self {
        self.extend(bits, true)
    }

    /// Narrows to the members that, cast to the width of `low`, are members of `low`. This is how
    /// a 32-bit branch refines a 64-bit register.
    ///
    /// ```
    /// use tnum::{Relation, Scalar};
    /// let r0 = Scalar::range(0u64, 1000).unwrap();
    /// let (w0, _) = r0.cast::<u32>().assume(Relation::Ult, Scalar::constant(10)).unwrap();
    /// assert_eq!(r0.meet_low(w0), Scalar::range(0, 9));
    /// ```
    pub fn meet_low<V: Word>(self, low: Scalar<V>) -> Option<Self> {
        if low.width() >= self.width() {
            let fitting = low.within(low.least.zero(), low.least.low_bits(self.width()))?;
            return self.meet(fitting.convert(self.least, false));
        }
        let low_mask = self.least.low_bits(low.width());
        let narrow = |block: Half<W>, allowed: Half<V>| {
            // Under each upper part of a block, the same lower parts occur.
            let allowed = Scalar::from(allowed).convert(self.least, false);
            let lower = block.map_ends(|word| word & low_mask);
            let lower = along(lower.tnum, lower.ends())?.meet(allowed)?;
            let upper = block.map_ends(|word| word & !low_mask);
            along(
                upper.tnum | lower.tnum,
                (upper.low | lower.least, upper.high | lower.greatest),
            )
        };
        let blocks = self.halves().flat_map(|half| half.blocks(low_mask));
        join_all(blocks.flat_map(|block| low.halves().filter_map(move |half| narrow(block, half))))
    }

    fn extend(self, bits: u32, signed: bool) -> Self {
        match Width::new(bits.min(self.width())) {
            Some(width) => self.resize(width).convert(self.least, signed),
            None => Self::constant(self.least.zero()),
        }
    }

    pub(super) fn convert<V: Word>(self, like: V, signed: bool) -> Scalar<V> {
        let converted = |tnum: Tnum<W>| {
            let tnum = tnum.cast_like(like);
            if signed {
                tnum.sign_extend(self.width())
            } else {
                tnum
            }
        };
        let halves = self.halves().filter_map(|half| {
            let end = |word| converted(Tnum::constant(word)).value;
            if half.span().shift_right(like.bit_width()).is_zero() {
                along(converted(half.tnum), (end(half.low), end(half.high)))
            } else {
                Some(converted(half.tnum).into())
            }
        });
        or_anything(join_all(halves), like)
    }
}

impl<W: Word> Half<W> {
    /// The members with the least upper part, with the greatest, and with any between.
    fn blocks(self, low_mask: W) -> impl Iterator<Item = Self> {
        let (first_end, last_start) = (self.low | low_mask, self.high & !low_mask);
        let one = low_mask.one();
        let between = (first_end < last_start)
            .then(|| self.within(first_end.wrapping_add(one), last_start.wrapping_sub(one)));
        let outer = [
            self.within(self.low, first_end),
            self.within(last_start, self.high),
        ];
        outer.into_iter().chain(between).flatten()
    }

    /// Clears the same bits of the tnum and of both ends.
    fn map_ends(self, clear: impl Fn(W) -> W) -> Self {
        Self {
            tnum: self.tnum.map(&clear),
            low: clear(self.low),
            high: clear(self.high),
        }
    }
}
