//! Shifts, by a number or by a tnum.
//!
//! Each bit of a shifted word is a copy of one bit, so joining before a further shift loses
//! nothing. That makes a barrel shifter optimal: one stage for each bit of the count, which
//! shifts, does not, or joins both. A shift with a condition, such as that no set bit is lost,
//! only has a limit on its count. Counts that wrap at another width than a power of two are tried
//! one by one.

use core::ops::{Shl, Shr};

use super::no_wrap::NoWrap;
use super::paired::paired;
use super::rotate::join_over_wrapped_counts;
use crate::partial::Partial;
use crate::word::{AnyWord, BitVector, Choice};
use crate::{Tnum, concrete};

/// Which way bits move, and what comes in.
#[derive(Clone, Copy)]
pub(crate) enum Shift {
    Left,
    Right,
    RightSigned,
}

impl Shift {
    /// The count is taken modulo the width.
    #[inline(always)]
    fn by_number<W: BitVector>(self, a: Tnum<W>, count: u32) -> Tnum<W> {
        let count = count % a.width();
        a.map(|word| match self {
            Self::Left => word.shift_left(count),
            Self::Right => word.shift_right(count),
            Self::RightSigned => word.shift_right_signed(count),
        })
    }

    /// The count must be less than the width.
    #[inline(always)]
    pub(crate) fn by_word<W: BitVector>(self, a: Tnum<W>, count: W) -> Tnum<W> {
        a.map(|word| match self {
            Self::Left => word.shift_left_by(count),
            Self::Right => word.shift_right_by(count),
            Self::RightSigned => word.shift_right_signed_by(count),
        })
    }

    /// The count is taken modulo the width.
    #[inline(always)]
    fn wrapping<W: BitVector>(self, a: Tnum<W>, count: Tnum<W>) -> Tnum<W> {
        self.modulo(a, count, |count| count)
    }

    /// The count is taken modulo its own width, and `as_word` makes a word like `a`'s of it.
    #[inline(always)]
    pub(super) fn modulo<W: BitVector, V: BitVector<Bool = W::Bool>>(
        self,
        a: Tnum<V>,
        count: Tnum<W>,
        as_word: impl Fn(W) -> V,
    ) -> Tnum<V> {
        let barrel = |count: Tnum<W>| self.barrel(a, count.map(&as_word), count.width());
        if count.width().is_power_of_two() {
            return barrel(count.map(concrete::wrap_count));
        }
        V::branch(
            count.greatest().less_than(concrete::width(count.value)),
            || barrel(count),
            || self.by_each_count(a, count),
        )
    }

    #[inline(never)]
    fn by_each_count<W: BitVector, V: BitVector<Bool = W::Bool>>(
        self,
        a: Tnum<V>,
        count: Tnum<W>,
    ) -> Tnum<V> {
        join_over_wrapped_counts(count, a.value, |count| self.by_number(a, count).into()).tnum()
    }

    /// Every count must be less than `end`, which is at most the width.
    #[inline(always)]
    fn barrel<W: BitVector>(self, a: Tnum<W>, count: Tnum<W>, end: u32) -> Tnum<W> {
        let shifted = self.by_word(a, count.value);
        let unknown_stages = || {
            (0..stages(end)).fold(shifted, |a, level| {
                let distance = count.mask & count.mask.single_bit(level);
                a.join(self.by_word(a, distance))
            })
        };
        W::branch(count.mask.is_zero(), || shifted, unknown_stages)
    }

    /// Counts of the width or more are left out.
    #[inline(always)]
    pub(crate) fn checked<W: BitVector>(self, a: Tnum<W>, count: Count<W>) -> Partial<W> {
        if count.end.is_power_of_two() {
            let wrapped = count.tnum.map(|word| word & count.last());
            self.barrel(a, wrapped, a.width())
                .only_if(!count.last().less_than(count.tnum.least()))
        } else {
            let (shifted, exists) = self.up_to(a, count, count.last());
            shifted.only_if(exists)
        }
    }

    /// Counts of the width or more, and shifts that drop a set bit, are left out.
    #[inline(always)]
    pub(crate) fn exact<W: BitVector>(self, a: Tnum<W>, count: Count<W>) -> Partial<W> {
        let spare = a.value.literal((a.width() - count.end).into());
        let (shifted, exists) = self.up_to(a, count, concrete::ctz(a.value).wrapping_sub(spare));
        shifted.only_if(exists)
    }

    /// The result for the counts up to `limit` and below the width, and whether there are any.
    #[inline(always)]
    fn up_to<W: BitVector>(self, a: Tnum<W>, count: Count<W>, limit: W) -> (Tnum<W>, W::Bool) {
        let (count, limit) = (count.tnum, limit.lesser(count.last()));
        let shifted = self.by_word(a, count.value.lesser(limit));
        let unknown_stages = || self.two_barrels(shifted, count.mask, count.member_at_most(limit));
        (
            W::branch(count.mask.is_zero(), || shifted, unknown_stages),
            !limit.less_than(count.least()),
        )
    }

    /// Shifts by each subset of `distances` that does not exceed the same bits of `greatest`.
    #[inline(never)]
    fn two_barrels<W: BitVector>(self, a: Tnum<W>, distances: W, greatest: W) -> Tnum<W> {
        // `any` takes all choices of the bits so far, and `allowed` those within the limit.
        let stage = |(any, allowed): (Tnum<W>, Tnum<W>), level| {
            let distance = distances & distances.single_bit(level);
            let taken = distance & greatest;
            let passed = Tnum::choose(taken.is_zero(), allowed, any);
            (
                any.join(self.by_word(any, distance)),
                passed.join(self.by_word(allowed, taken)),
            )
        };
        (0..stages(a.width())).fold((a, a), stage).1
    }
}

/// The count of a shift that leaves out counts of the width or more. The shifted operand may have
/// spare zeros below it, which make its word wider than that width.
#[derive(Clone, Copy)]
pub(crate) struct Count<W> {
    tnum: Tnum<W>,
    /// The operand's own width.
    end: u32,
}

impl<W: BitVector> Count<W> {
    /// `count` has as many `spare` zeros below it as the operand.
    #[inline(always)]
    pub(crate) fn new(count: Tnum<W>, spare: u32) -> Self {
        Self {
            tnum: count.map(|word| word.shift_right(spare)),
            end: count.width() - spare,
        }
    }

    #[inline(always)]
    fn last(self) -> W {
        self.tnum.value.literal((self.end - 1).into())
    }
}

/// How many bits the counts below `end` have.
#[inline(always)]
fn stages(end: u32) -> u32 {
    end.next_power_of_two().ilog2()
}

#[inline(always)]
pub(crate) fn shl_assuming<W: BitVector>(
    a: Tnum<W>,
    count: Count<W>,
    no_wrap: NoWrap,
) -> Partial<W> {
    let sign_bit = a.value.sign_bit();
    // A member keeps its sign while the bits that pass the sign bit equal it.
    let keeping_sign = |unlike_sign: W, sign: W| {
        let room = concrete::clz(unlike_sign);
        let shifted = || {
            let (shifted, exists) = Shift::Left.up_to(a, count, room.wrapping_sub(room.one()));
            (shifted.map(|word| word & !sign_bit) | Tnum::constant(sign)).only_if(exists)
        };
        W::branch(unlike_sign.has_sign(), || Partial::empty(room), shifted)
    };
    let not_negative = || keeping_sign(a.value, sign_bit.zero());
    match no_wrap {
        NoWrap::Unsigned => {
            let (shifted, exists) = Shift::Left.up_to(a, count, concrete::clz(a.value));
            shifted.only_if(exists)
        }
        NoWrap::Signed => not_negative().join(keeping_sign(a.zeros(), sign_bit)),
        NoWrap::Both => not_negative().join(a.only_if(count.tnum.value.is_zero())),
    }
}

/// Shifts left by the count modulo the width.
impl<W: BitVector> Shl for Tnum<W> {
    type Output = Self;

    #[inline]
    fn shl(self, count: Self) -> Self {
        paired!(self, count, |a, count| Shift::Left.wrapping(a, count))
    }
}

/// Shifts right by the count modulo the width, filling with zeros.
impl<W: BitVector> Shr for Tnum<W> {
    type Output = Self;

    #[doc(alias = "lshr")]
    #[inline]
    fn shr(self, count: Self) -> Self {
        paired!(self, count, |a, count| Shift::Right.wrapping(a, count))
    }
}

/// Shifts left by the count modulo the width.
impl<W: BitVector> Shl<u32> for Tnum<W> {
    type Output = Self;

    #[doc(alias = "tnum_lshift")]
    #[inline]
    fn shl(self, count: u32) -> Self {
        Shift::Left.by_number(self, count)
    }
}

/// Shifts right by the count modulo the width, filling with zeros.
impl<W: BitVector> Shr<u32> for Tnum<W> {
    type Output = Self;

    #[doc(alias = "tnum_rshift")]
    #[inline]
    fn shr(self, count: u32) -> Self {
        Shift::Right.by_number(self, count)
    }
}

impl<W: BitVector> Tnum<W> {
    /// Shifts right by the count modulo the width, filling with the sign bit.
    #[doc(alias = "ashr")]
    #[must_use]
    #[inline]
    pub fn signed_shr(self, count: Self) -> Self {
        paired!(self, count, |a, count| Shift::RightSigned
            .wrapping(a, count))
    }

    /// [`signed_shr`](Self::signed_shr) by a number.
    #[doc(alias = "tnum_arshift")]
    #[must_use]
    #[inline]
    pub fn signed_shr_by(self, count: u32) -> Self {
        Shift::RightSigned.by_number(self, count)
    }
}

impl<W: AnyWord> Tnum<W> {
    /// A count of any width, made ready to shift `self`: the least tnum of `self`'s width that
    /// holds its members below that width; `None` where there are none.
    ///
    /// The shifts take a count of the same type, and a wider `DynWord` count would widen the
    /// result. Through this method, the result keeps the width of `self`, as in LLVM.
    ///
    /// ```
    /// use tnum::Tnum;
    /// let (byte, count) = (Tnum::constant(0x81u8), Tnum::<u64>::new(1, 1 << 40).unwrap());
    /// let shifted = byte.checked_count(count).and_then(|count| byte.checked_shl(count));
    /// assert_eq!(shifted, Some(Tnum::constant(2)));
    /// ```
    #[inline]
    pub fn checked_count<V: AnyWord>(self, count: Tnum<V>) -> Option<Self> {
        let fits = count.value.used_bit_count() <= self.width();
        let last = self.value.literal((self.width() - 1).into());
        (count.cast_like(self.value).at_most(last).only_if(fits)).into_option()
    }

    /// `<<` with the counts of the width or more left out; `None` where none remains.
    ///
    /// ```
    /// use tnum::Tnum;
    /// let (one, count) = (Tnum::constant(1u8), "0bx010".parse().unwrap()); // 2 or 10
    /// assert_eq!(one.checked_shl(count), Some(Tnum::constant(4)));
    /// assert_eq!(one.checked_shl(Tnum::constant(8)), None);
    /// ```
    #[inline]
    pub fn checked_shl(self, count: Self) -> Option<Self> {
        paired!(top_aligned self, count, |a, count, spare| {
            Shift::Left.checked(a, Count::new(count, spare)).into_option()
        })
    }

    /// `>>` with the counts of the width or more left out.
    #[inline]
    pub fn checked_shr(self, count: Self) -> Option<Self> {
        paired!(top_aligned self, count, |a, count, spare| {
            Shift::Right.checked(a, Count::new(count, spare)).into_option()
        })
    }

    /// [`signed_shr`](Self::signed_shr) with the counts of the width or more left out.
    #[inline]
    pub fn checked_signed_shr(self, count: Self) -> Option<Self> {
        paired!(top_aligned self, count, |a, count, spare| {
            Shift::RightSigned.checked(a, Count::new(count, spare)).into_option()
        })
    }

    /// [`checked_shl`](Self::checked_shl) with the shifts that overflow left out too.
    #[doc(alias("shl_nuw", "shl_nsw"))]
    #[inline]
    pub fn shl_assuming(self, count: Self, no_wrap: NoWrap) -> Option<Self> {
        paired!(top_aligned self, count, |a, count, spare| {
            shl_assuming(a, Count::new(count, spare), no_wrap).into_option()
        })
    }

    /// [`checked_shr`](Self::checked_shr) with the shifts that drop a set bit left out too.
    #[inline]
    pub fn exact_shr(self, count: Self) -> Option<Self> {
        paired!(top_aligned self, count, |a, count, spare| {
            Shift::Right.exact(a, Count::new(count, spare)).into_option()
        })
    }

    /// [`checked_signed_shr`](Self::checked_signed_shr) with the shifts that drop a set bit left
    /// out too.
    #[inline]
    pub fn exact_signed_shr(self, count: Self) -> Option<Self> {
        paired!(top_aligned self, count, |a, count, spare| {
            Shift::RightSigned.exact(a, Count::new(count, spare)).into_option()
        })
    }
}
