//! Operators on a register. The low half of a sum, a product or a bitwise result depends only on
//! the operands' low halves, so these run on both parts and then reduce.

use super::arc::Arc;
use super::parts::Parts;
use super::state::State;
use crate::Tnum;
use crate::ranges::cast::LowPart;
use crate::ranges::half::Half;
use crate::ranges::maybe::Maybe;
use crate::ranges::product::Ranges;
use crate::word::BitVector;

macro_rules! bitwise {
    ($name:ident, $operator:tt) => {
        /// The same operator on both parts.
        #[must_use]
        #[inline(always)]
        pub fn $name(self, rhs: Self) -> Self {
            let (a, b) = (self.parts, rhs.parts);
            self.binary(
                rhs,
                Half::$name,
                || self.is_only_tnum() & rhs.is_only_tnum(),
                |a, b| a $operator b,
                #[inline(always)]
                || Self::of_results(a.whole.$name(b.whole), a.low.$name(b.low)),
            )
        }
    };
}

impl<W: BitVector, L: LowPart<W>> State<W, L> {
    bitwise!(and, &);
    bitwise!(or, |);
    bitwise!(xor, ^);

    /// The sums.
    #[must_use]
    #[inline(always)]
    pub fn plus(self, rhs: Self) -> Self {
        let (a, b) = (self.parts, rhs.parts);
        let arc = || self.arc().plus(rhs.arc());
        self.binary(
            rhs,
            Half::plus,
            || self.absorbs(rhs) | rhs.absorbs(self),
            |a, b| a + b,
            #[inline(always)]
            || Self::of_sums(a.whole.plus(b.whole), a.low.plus(b.low), arc()),
        )
    }

    /// The differences.
    #[must_use]
    #[inline(always)]
    pub fn minus(self, rhs: Self) -> Self {
        let (a, b) = (self.parts, rhs.parts);
        let arc = || self.arc().plus(rhs.arc().negated());
        self.binary(
            rhs,
            Half::minus,
            || self.absorbs(rhs) | rhs.absorbs(self),
            |a, b| a - b,
            #[inline(always)]
            || Self::of_sums(a.whole.minus(b.whole), a.low.minus(b.low), arc()),
        )
    }

    /// The products, given sound multiplications of tnums at both widths.
    #[must_use]
    #[inline(always)]
    pub fn times(
        self,
        rhs: Self,
        multiply: impl Fn(Tnum<W>, Tnum<W>) -> Tnum<W>,
        multiply_low: impl Fn(Tnum<L>, Tnum<L>) -> Tnum<L>,
    ) -> Self {
        let (a, b) = (self.parts, rhs.parts);
        let (whole, like) = (a.whole.times(b.whole, multiply), a.low.least);
        W::branch(
            (a.whole.greatest | b.whole.greatest)
                .shift_right(like.bit_width() - 1)
                .is_zero(),
            || Self::from_whole(whole, like),
            || Self::of_results(whole, a.low.times(b.low, multiply_low)),
        )
    }

    /// A binary operator, by the first way that applies: on one pair of halves, if both operands
    /// are narrow; on the tnums, if `tnums_suffice`; or on both parts.
    #[must_use]
    #[inline(always)]
    pub fn binary(
        self,
        rhs: Self,
        on_halves: impl FnOnce(Half<W>, Half<W>) -> Ranges<W>,
        tnums_suffice: impl FnOnce() -> W::Bool,
        on_tnums: impl FnOnce(Tnum<W>, Tnum<W>) -> Tnum<W>,
        on_parts: impl FnOnce() -> Self,
    ) -> Self {
        let (a, b, like) = (self.parts.whole, rhs.parts.whole, self.parts.low.least);
        W::branch(
            self.is_narrow() & rhs.is_narrow(),
            #[inline(always)]
            || Self::from_whole(on_halves(a.as_half(), b.as_half()), like),
            #[inline(always)]
            || {
                W::branch(
                    tnums_suffice(),
                    || Self::from_tnum(on_tnums(a.tnum, b.tnum), like),
                    on_parts,
                )
            },
        )
    }

    /// Whether nothing is known but the tnum.
    #[inline(always)]
    pub fn is_only_tnum(self) -> W::Bool {
        self.parts.whole.is_only_tnum() & self.parts.low.is_only_tnum() & !self.gap.is_open()
    }

    /// Whether adding `other` only moves one residue class to another.
    #[inline(always)]
    pub fn absorbs(self, other: Self) -> W::Bool {
        self.is_only_tnum() & self.parts.whole.absorbs(other.parts.whole)
    }

    /// Whether only bits below the low half's sign vary. Both parts are then one and the same half.
    #[inline(always)]
    pub fn is_narrow(self) -> W::Bool {
        (self.parts.whole).varies_only_below(self.parts.low.least.bit_width() - 1)
    }

    /// The shortest wrapped range at hand that holds the members.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn arc(self) -> Arc<W> {
        Arc::around(self.parts.whole, self.gap)
    }

    /// The reduction of results that also lie on an arc.
    #[inline(always)]
    pub fn of_sums(whole: Ranges<W>, low: Ranges<L>, arc: Maybe<W, Arc<W>>) -> Self {
        W::branch(
            arc.exists & arc.value.may_narrow(whole),
            || Self::on_arc(whole, low, arc.value).unwrap_or(Parts { whole, low }.into()),
            #[inline(always)]
            || Self::of_results(whole, low),
        )
    }

    /// Every bit flipped.
    #[must_use]
    #[inline(always)]
    pub fn complement(self) -> Self {
        let (whole, low) = (self.parts.whole.complement(), self.parts.low.complement());
        Self {
            parts: Parts { whole, low },
            gap: self.gap.complement(),
        }
    }

    /// Shifts left by a count that is less than the width.
    #[must_use]
    #[inline(always)]
    pub fn shifted_left(self, count: W) -> Self {
        let Parts { whole, low } = self.parts;
        let half_width = low.least.bit_width();
        let middle = count.literal(half_width.into());
        let is_short = count.less_than(middle);
        let low_count = W::select(is_short, count, count.wrapping_sub(middle));
        let (whole, low) = (
            whole.shifted_left(count),
            low.shifted_left(self.parts.cut(low_count)),
        );
        W::branch(
            is_short,
            #[inline(always)]
            || Self::of_results(whole, low),
            #[inline(always)]
            || {
                // Only the low half is left, and the low part may know it better than the whole.
                let moved_up = low.map(|word| word.extended_to(count).shift_left(half_width));
                let whole = moved_up.meet(whole).unwrap_or(moved_up);
                let low = Ranges::constant(low.least.zero());
                Parts { whole, low }.into()
            },
        )
    }

    /// Shifts right by a count that is less than the width, filling with the sign or with zeros.
    #[must_use]
    #[inline(always)]
    pub fn shifted_right(self, count: W, signed: bool) -> Self {
        let shift = |word: W| {
            if signed {
                word.shift_right_signed_by(count)
            } else {
                word.shift_right_by(count)
            }
        };
        // The low part can keep apart two halves that the whole no longer can.
        let like = self.parts.low.least;
        W::branch(
            count.is_zero(),
            || self,
            #[inline(always)]
            || {
                let shifted = (self.parts.whole).over_halves(
                    #[inline(always)]
                    |half| Parts::from_half(half.map(shift), like),
                );
                shifted.into()
            },
        )
    }

    /// Keeps the lowest `bits` bits, from 1 up to the width, under copies of their sign or zeros.
    #[must_use]
    #[inline(always)]
    pub fn extended_from(self, bits: u32, signed: bool) -> Self {
        let Parts { whole, low } = self.parts;
        let half_width = low.least.bit_width();
        if bits == half_width {
            return Self::from_low(low, signed, whole.least);
        } else if bits > half_width {
            return Self::of_results(whole.extended_from(bits, signed), low);
        }
        let low = low.extended_from(bits, signed);
        W::branch(
            self.parts.low_part_says_all(),
            || Self::from_low(low, signed, whole.least),
            || Self::of_results(whole.extended_from(bits, signed), low),
        )
    }
}
