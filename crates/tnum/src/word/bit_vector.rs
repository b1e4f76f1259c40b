//! The narrow trait that every operator is written against.

use core::ops::{BitAnd, BitOr, BitXor, Not};

use super::condition::Condition;

/// A string of bits: a machine integer, a [`DynWord`](crate::DynWord) or a solver's term.
///
/// A function generic over this trait runs unchanged on terms, so a solver proves the logic that
/// numbers run. The width may be known only at run time, so constants are made from an existing
/// word. Operands have equal widths.
///
/// Numbers differ from terms in four ways, which only tests cover:
///
/// - They replace many of the provided methods, which are plain definitions, by instructions.
/// - A narrow `DynWord` shows its bits through [`low_u64`](Self::low_u64), and has its operators
///   run on another word.
/// - Their conditions are always [decided](Condition::decided), which lets a few functions skip
///   work that terms do.
/// - They run [`repeat_while`](Self::repeat_while) to its end, where terms stop after one round for
///   each bit.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no word",
    label = "a tnum cannot be made of this type",
    note = "use `u8` to `u128`, `DynWord`, or with the `ruint` feature `ruint::Uint`"
)]
pub trait BitVector:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    /// The result of a comparison.
    type Bool: Condition;

    /// Whether this is a number that is often much narrower than its storage, so that operators
    /// do well to move it to a `u64`.
    const OFTEN_FITS_U64: bool = false;

    /// The number of bits, at least 1.
    fn bit_width(self) -> u32;
    /// The constant `bits`, cut or zero-extended to this word's width.
    fn literal(self, bits: u128) -> Self;
    /// The sum, wrapping.
    fn wrapping_add(self, rhs: Self) -> Self;
    /// The difference, wrapping.
    fn wrapping_sub(self, rhs: Self) -> Self;
    /// The product, wrapping.
    fn wrapping_mul(self, rhs: Self) -> Self;
    /// Shifts left. A count of the width or more gives 0.
    fn shift_left(self, count: u32) -> Self;
    /// Shifts right, filling with zeros. A count of the width or more gives 0.
    fn shift_right(self, count: u32) -> Self;
    /// Equality.
    fn equals(self, rhs: Self) -> Self::Bool;
    /// Unsigned `<`.
    fn less_than(self, rhs: Self) -> Self::Bool;
    /// `then` where the condition holds, else `otherwise`.
    fn select(condition: Self::Bool, then: Self, otherwise: Self) -> Self;

    /// An `if`: numbers run one arm, and terms run both and select.
    #[inline(always)]
    fn branch<T: Choice<Self>>(
        condition: Self::Bool,
        then: impl FnOnce() -> T,
        otherwise: impl FnOnce() -> T,
    ) -> T {
        if const { Self::Bool::IS_ALWAYS_DECIDED } {
            if condition.decided() == Some(true) {
                then()
            } else {
                otherwise()
            }
        } else {
            symbolic_branch::<Self, T>(condition, then, otherwise)
        }
    }

    /// A `while` loop that ends within as many rounds as `self` has bits. Terms unroll it.
    #[inline(always)]
    fn repeat_while<T: Choice<Self> + Copy>(
        self,
        mut state: T,
        goes_on: impl Fn(T) -> Self::Bool,
        step: impl Fn(T) -> T,
    ) -> T {
        let mut undecided_rounds = 0;
        loop {
            let condition = goes_on(state);
            state = match condition.decided() {
                Some(true) => step(state),
                None if const { !Self::Bool::IS_ALWAYS_DECIDED }
                    && undecided_rounds < self.bit_width() =>
                {
                    undecided_rounds += 1;
                    T::choose(condition, step(state), state)
                }
                _ => return state,
            };
        }
    }

    /// Zero-extends to the width of `other`, where that is greater.
    #[inline]
    fn widened_to(self, _other: Self) -> Self {
        self
    }

    /// The same number at the width of `like`, which is no less than its own.
    #[inline]
    fn at_width_of(self, _like: Self) -> Self {
        self
    }

    /// The lowest 64 bits. Terms are never asked: see [`OFTEN_FITS_U64`](Self::OFTEN_FITS_U64).
    fn low_u64(_word: Self) -> u64 {
        unreachable!("this word does not show its bits")
    }

    /// A constant that is known to fit this word's width.
    #[inline]
    fn fitting_literal(self, bits: u64) -> Self {
        self.literal(bits.into())
    }

    /// The constant `value` in two's complement, cut or sign-extended to this word's width.
    #[inline]
    fn signed_literal(self, value: i128) -> Self {
        let magnitude = self.literal(value.unsigned_abs());
        if value < 0 {
            magnitude.wrapping_neg()
        } else {
            magnitude
        }
    }

    /// The constant `pattern`, repeated every 128 bits and cut to this word's width.
    #[inline]
    fn repeating(self, pattern: u128) -> Self {
        let unit = self.literal(pattern);
        (1..self.bit_width().div_ceil(128)).fold(unit, |word, _| word.shift_left(128) | unit)
    }

    /// 0.
    #[inline]
    fn zero(self) -> Self {
        self.fitting_literal(0)
    }

    /// 1.
    #[inline]
    fn one(self) -> Self {
        self.fitting_literal(1)
    }

    /// All ones.
    #[inline]
    fn ones(self) -> Self {
        !self.zero()
    }

    /// `2^index`, or 0 past the width.
    #[inline]
    fn single_bit(self, index: u32) -> Self {
        self.one().shift_left(index)
    }

    /// Ones in the lowest `count` bits.
    #[inline]
    fn low_bits(self, count: u32) -> Self {
        !self.ones().shift_left(count)
    }

    /// The highest bit alone.
    #[inline]
    fn sign_bit(self) -> Self {
        self.single_bit(self.bit_width() - 1)
    }

    /// 1 where the condition holds, else 0.
    #[inline]
    fn one_if(self, condition: Self::Bool) -> Self {
        self.one().only_if(condition)
    }

    /// `self` where the condition holds, else 0.
    #[inline]
    fn only_if(self, condition: Self::Bool) -> Self {
        Self::select(condition, self, self.zero())
    }

    /// Whether no bit is set.
    #[inline]
    fn is_zero(self) -> Self::Bool {
        self.equals(self.zero())
    }

    /// Whether some bit is set in both.
    #[inline]
    fn intersects(self, other: Self) -> Self::Bool {
        !(self & other).is_zero()
    }

    /// Whether bit `index` is set.
    #[inline]
    fn has_bit(self, index: u32) -> Self::Bool {
        self.intersects(self.single_bit(index))
    }

    /// Whether the highest bit is set.
    #[inline]
    fn has_sign(self) -> Self::Bool {
        self.intersects(self.sign_bit())
    }

    /// Signed `<`.
    #[inline]
    fn signed_less_than(self, rhs: Self) -> Self::Bool {
        (self ^ self.sign_bit()).less_than(rhs ^ self.sign_bit())
    }

    /// The unsigned minimum.
    #[inline]
    fn lesser(self, rhs: Self) -> Self {
        Self::select(self.less_than(rhs), self, rhs)
    }

    /// The unsigned maximum.
    #[inline]
    fn greater(self, rhs: Self) -> Self {
        Self::select(self.less_than(rhs), rhs, self)
    }

    /// The two's complement.
    #[inline]
    fn wrapping_neg(self) -> Self {
        self.zero().wrapping_sub(self)
    }

    /// The two's complement where the condition holds, else `self`.
    #[inline]
    fn negated_if(self, condition: Self::Bool) -> Self {
        Self::select(condition, self.wrapping_neg(), self)
    }

    /// The lowest set bit alone, or 0.
    #[inline]
    fn lowest_one(self) -> Self {
        self & self.wrapping_neg()
    }

    /// `self` with its lowest set bit cleared.
    #[inline]
    fn without_lowest_one(self) -> Self {
        self & self.wrapping_sub(self.one())
    }

    /// Ones below the lowest set bit; all ones for 0.
    #[inline]
    fn below_lowest_one(self) -> Self {
        !self & self.wrapping_sub(self.one())
    }

    /// The position of the lowest set bit; the width for 0.
    #[inline]
    fn lowest_index(self) -> Self {
        let width = self.literal(self.bit_width().into());
        self.lowest_one().or_of_positions(false) | width.only_if(self.is_zero())
    }

    /// The or of the positions of the set bits, or of the complements of those positions. A solver
    /// finds this much easier than a count.
    #[inline(always)]
    fn or_of_positions(self, complemented: bool) -> Self {
        (0..self.bit_width().next_power_of_two().ilog2()).fold(self.zero(), |found, level| {
            let places = positions_with_bit(self, level);
            let places = if complemented { !places } else { places };
            found | self.single_bit(level).only_if(self.intersects(places))
        })
    }

    /// The number of zeros above the highest set bit; the width for 0.
    #[inline]
    fn zeros_above(self) -> Self {
        self.reversed().lowest_index()
    }

    /// Ones from the highest set bit down; 0 for 0.
    #[inline]
    fn fill_down(self) -> Self {
        (0..=self.bit_width().ilog2()).fold(self, |bits, level| bits | bits.shift_right(1 << level))
    }

    /// The highest set bit alone, or 0.
    #[inline]
    fn highest_one(self) -> Self {
        self & !self.fill_down().shift_right(1)
    }

    /// Shifts right, filling with the sign bit.
    #[inline]
    fn shift_right_signed(self, count: u32) -> Self {
        let fill = self.ones().only_if(self.has_sign());
        (self ^ fill).shift_right(count) ^ fill
    }

    /// Rotates left by `count` modulo the width.
    #[inline]
    fn rotated_left(self, count: u32) -> Self {
        let count = count % self.bit_width();
        self.shift_left(count) | self.shift_right(self.bit_width() - count)
    }

    /// Shifts left by a count that is less than the width.
    #[inline]
    fn shift_left_by(self, count: Self) -> Self {
        barrel(self, count, Self::shift_left)
    }

    /// Shifts right by a count that is less than the width, filling with zeros.
    #[inline]
    fn shift_right_by(self, count: Self) -> Self {
        barrel(self, count, Self::shift_right)
    }

    /// Shifts right by a count that is less than the width, filling with the sign bit.
    #[inline]
    fn shift_right_signed_by(self, count: Self) -> Self {
        let fill = self.ones().only_if(self.has_sign());
        (self ^ fill).shift_right_by(count) ^ fill
    }

    /// The bits in the opposite order.
    fn reversed(self) -> Self {
        let top = self.bit_width() - 1;
        (0..=top).fold(self.zero(), |result, index| {
            result | (self.shift_right(index) & self.one()).shift_left(top - index)
        })
    }

    /// The whole bytes in the opposite order. Bits above the last whole byte stay in place.
    fn bytes_swapped(self) -> Self {
        let bytes = self.bit_width() / 8;
        (0..bytes).fold(self & !self.low_bits(8 * bytes), |result, index| {
            let byte = self.shift_right(8 * index) & self.low_bits(8);
            result | byte.shift_left(8 * (bytes - 1 - index))
        })
    }

    /// The number of set bits.
    fn population(self) -> Self {
        (0..self.bit_width()).fold(self.zero(), |count, index| {
            count.wrapping_add(self.shift_right(index) & self.one())
        })
    }

    /// The high half of the unsigned product at twice the width.
    fn mul_high(self, rhs: Self) -> Self {
        (0..self.bit_width()).fold(self.zero(), |high, index| {
            let addend = self.only_if(rhs.has_bit(index));
            // Half their sum, without the overflow.
            (high & addend).wrapping_add((high ^ addend).shift_right(1))
        })
    }

    /// The unsigned quotient; 0 for a divisor of 0.
    fn quotient(self, divisor: Self) -> Self {
        let (mut quotient, mut rest) = (self.zero(), self);
        for index in (0..self.bit_width()).rev() {
            let fits = !rest.shift_right(index).less_than(divisor);
            rest = rest.wrapping_sub(divisor.shift_left(index).only_if(fits));
            quotient = quotient | self.single_bit(index).only_if(fits);
        }
        quotient.only_if(!divisor.is_zero())
    }

    /// The unsigned remainder; `self` for a divisor of 0.
    #[inline]
    fn remainder(self, divisor: Self) -> Self {
        self.wrapping_sub(self.quotient(divisor).wrapping_mul(divisor))
    }
}

/// [`BitVector::branch`] on terms. It calls each arm in two places, so to inline the arms would
/// double the code at every level of nesting.
#[inline(never)]
fn symbolic_branch<W: BitVector, T: Choice<W>>(
    condition: W::Bool,
    then: impl FnOnce() -> T,
    otherwise: impl FnOnce() -> T,
) -> T {
    #[inline(never)]
    fn call<T>(arm: impl FnOnce() -> T) -> T {
        arm()
    }
    match condition.decided() {
        Some(true) => call(then),
        Some(false) => call(otherwise),
        None => T::choose(condition, call(then), call(otherwise)),
    }
}

/// Ones at each position that has bit `level` set.
#[inline(always)]
fn positions_with_bit<W: BitVector>(like: W, level: u32) -> W {
    const PATTERNS: [u128; 7] = {
        let (mut patterns, mut level) = ([0; 7], 0);
        while level < 7 {
            patterns[level] = !(u128::MAX / ((1 << (1 << level)) + 1));
            level += 1;
        }
        patterns
    };
    if let Some(&pattern) = PATTERNS.get(level as usize) {
        return like.repeating(pattern);
    }
    let run = 1 << level;
    let starts = (run..like.bit_width()).step_by(2 << level);
    starts.fold(like.zero(), |ones, start| {
        ones | like.low_bits(run).shift_left(start)
    })
}

/// Shifts by each power of two that `count` holds.
fn barrel<W: BitVector>(word: W, count: W, shift: impl Fn(W, u32) -> W) -> W {
    let levels = word.bit_width().next_power_of_two().ilog2();
    (0..levels).fold(word, |word, level| {
        W::select(count.has_bit(level), shift(word, 1 << level), word)
    })
}

/// A value made of words, which the two arms of [`BitVector::branch`] can return.
pub trait Choice<W: BitVector> {
    /// `then` where the condition holds, else `otherwise`, word by word.
    fn choose(condition: W::Bool, then: Self, otherwise: Self) -> Self;
}

impl<W: BitVector> Choice<W> for W {
    #[inline]
    fn choose(condition: W::Bool, then: Self, otherwise: Self) -> Self {
        W::select(condition, then, otherwise)
    }
}

/// Implements [`Choice`], which must be in scope, for a struct or a tuple, by its fields.
macro_rules! choice_of_fields {
    ($type:ident<W $(, $low:ident: $bound:ident)?>: $($field:ident),+) => {
        impl<W: BitVector $(, $low: $bound<W>)?> Choice<W> for $type<W $(, $low)?> {
            #[inline(always)]
            fn choose(condition: W::Bool, then: Self, otherwise: Self) -> Self {
                Self { $($field: Choice::<W>::choose(condition, then.$field, otherwise.$field)),+ }
            }
        }
    };
    ($($type:ident.$index:tt),+) => {
        impl<W: BitVector, $($type: Choice<W>),+> Choice<W> for ($($type),+) {
            #[inline]
            fn choose(condition: W::Bool, then: Self, otherwise: Self) -> Self {
                ($($type::choose(condition, then.$index, otherwise.$index)),+)
            }
        }
    };
}
pub(crate) use choice_of_fields;

choice_of_fields!(A.0, B.1);
choice_of_fields!(A.0, B.1, C.2);
