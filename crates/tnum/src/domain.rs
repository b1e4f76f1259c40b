//! The tnum, and the lattice that tnums form.

use crate::word::{AnyWord, BitVector, Choice, DynWord, FixedWord, Width, choice_of_fields};

/// A tristate number: an integer whose bits are each 0, 1 or unknown.
///
/// It stands for the set of integers that agree with it on its known bits, its *members*. That
/// set is never empty: whatever can be empty returns an `Option`.
///
/// An operator is *sound* if its result holds the concrete result for all members of the
/// operands, and *optimal* if no smaller tnum does. Every operator is sound, and optimal unless
/// its documentation says otherwise. Arithmetic wraps, and no input makes it panic.
///
/// ```
/// use tnum::Tnum;
///
/// let a = Tnum::<u64>::new(0b001, 0b110).unwrap(); // 1, 3, 5 or 7
/// let product = a * 7;
/// assert_eq!(format!("{product:#b}"), "0bxx0xx1");
/// assert!(product.contains(21));
/// ```
#[doc(alias = "KnownBits")]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tnum<W = u64> {
    pub(crate) value: W,
    pub(crate) mask: W,
}

impl<W: BitVector> Tnum<W> {
    /// The tnum whose only member is `value`.
    #[doc(alias("tnum_const", "makeConstant"))]
    #[inline]
    pub fn constant(value: W) -> Self {
        let mask = value.zero();
        Self { value, mask }
    }

    /// Unknown where `mask` is set, and as `value` elsewhere.
    ///
    /// ```
    /// assert_eq!(tnum::Tnum::masked(0b1111u8, 0b0110).to_string(), "0b00001xx1");
    /// ```
    #[inline]
    pub fn masked(value: W, mask: W) -> Self {
        let mask = mask.widened_to(value);
        let value = value & !mask;
        Self { value, mask }
    }

    /// The bits known to be 1.
    #[inline]
    pub const fn value(self) -> W {
        self.value
    }

    /// The unknown bits.
    #[inline]
    pub const fn mask(self) -> W {
        self.mask
    }

    /// The bits known to be 0.
    #[inline]
    pub fn zeros(self) -> W {
        !self.greatest()
    }

    /// The number of bits.
    #[inline]
    pub fn width(self) -> u32 {
        self.value.bit_width()
    }

    /// The least tnum that holds the members of both.
    ///
    /// ```
    /// use tnum::Tnum;
    /// assert_eq!(Tnum::constant(4u8).join(Tnum::constant(7)).to_string(), "0b000001xx");
    /// ```
    #[doc(alias("tnum_union", "union", "intersectWith"))]
    #[must_use]
    #[inline]
    pub fn join(self, other: Self) -> Self {
        let mask = self.mask | other.mask | (self.value ^ other.value);
        Self::masked(self.value, mask)
    }

    /// Both operands at the width of the wider.
    #[inline(always)]
    pub(crate) fn paired(self, other: Self) -> (Self, Self) {
        // Taking all four widths from one word lets the compiler see that they are equal.
        let wider = self.value.widened_to(other.value);
        let widened = |tnum: Self| tnum.map(|word| word.at_width_of(wider));
        (widened(self), widened(other))
    }

    /// All three at the width of the widest.
    #[inline(always)]
    pub(crate) fn alike([a, b, c]: [Self; 3]) -> [Self; 3] {
        let widest = a.value.widened_to(b.value).widened_to(c.value);
        let widened = |tnum: Self| tnum.map(|word| word.at_width_of(widest));
        [widened(a), widened(b), widened(c)]
    }

    /// Applies a function that only moves, copies or clears bits.
    #[inline(always)]
    pub(crate) fn map<V>(self, move_bits: impl Fn(W) -> V) -> Tnum<V> {
        Tnum {
            value: move_bits(self.value),
            mask: move_bits(self.mask),
        }
    }

    /// The members are 0 and any subset of `mask`.
    #[inline]
    pub(crate) fn any_of(mask: W) -> Self {
        let value = mask.zero();
        Self { value, mask }
    }

    /// The common prefix of two numbers, which every number between them shares.
    #[inline]
    pub(crate) fn between(one_end: W, other_end: W) -> Self {
        Self::masked(one_end, (one_end ^ other_end).fill_down())
    }

    /// The members with `bits` cleared, and with `bits` set. All of `bits` must be unknown.
    #[inline]
    pub(crate) fn split(self, bits: W) -> (Self, Self) {
        let (value, mask) = (self.value | bits, self.mask ^ bits);
        (Self { mask, ..self }, Self { value, mask })
    }

    /// Whether all that is known is some leading zeros, as of most operands in real programs.
    #[inline(always)]
    pub(crate) fn is_range_from_zero(self) -> W::Bool {
        (self.value | (self.mask & self.mask.wrapping_add(self.mask.one()))).is_zero()
    }

    #[inline]
    pub(crate) fn holds(self, member: W) -> W::Bool {
        Self::constant(member).is_within(self)
    }

    #[inline]
    pub(crate) fn is_within(self, other: Self) -> W::Bool {
        let (a, b) = self.paired(other);
        !(a.mask | (a.value ^ b.value)).intersects(!b.mask)
    }
}

impl<W: AnyWord> Tnum<W> {
    /// Unknown where `mask` is set, 1 where `value` is, else 0. `None` where the two overlap.
    #[inline]
    pub fn new(value: W, mask: W) -> Option<Self> {
        let (value, mask) = (value.widened_to(mask), mask.widened_to(value));
        (!value.intersects(mask)).then_some(Self { value, mask })
    }

    /// 0 where `zeros` is set, 1 where `ones` is, else unknown: LLVM's `Zero` and `One`. `None`
    /// where the two overlap.
    ///
    /// ```
    /// let a = tnum::Tnum::from_known(0xf0u8, 0x01).unwrap();
    /// assert_eq!(a.to_string(), "0b0000xxx1");
    /// ```
    #[inline]
    pub fn from_known(zeros: W, ones: W) -> Option<Self> {
        (!zeros.intersects(ones)).then(|| Self::masked(ones, !(zeros | ones)))
    }

    /// The tnum with every bit unknown, at the width of `word`. Unlike [`unknown`](Self::unknown),
    /// it serves code that is generic over every word.
    #[inline]
    pub fn unknown_like(word: W) -> Self {
        Self::any_of(word.ones())
    }

    /// The constant `value` at the width of `self`, cut or sign-extended: an operand for the words
    /// that have no literals.
    ///
    /// ```
    /// let a: tnum::Tnum<tnum::DynWord> = "0bxxxxx".parse().unwrap();
    /// assert_eq!((a & a.constant_like(!3)).to_string(), "0bxxx00");
    /// ```
    #[must_use]
    #[inline]
    pub fn constant_like(self, value: impl Into<i128>) -> Self {
        Self::constant(self.value.signed_literal(value.into()))
    }

    /// Whether no bit is known.
    #[doc(alias("isUnknown", "tnum_is_unknown"))]
    #[inline]
    pub fn is_unknown(self) -> bool {
        (!self.mask).is_zero()
    }

    /// Whether every bit is known.
    #[doc(alias = "isConstant")]
    #[inline]
    pub fn is_constant(self) -> bool {
        self.mask.is_zero()
    }

    /// The least tnum that holds all of `values`: the abstraction function. `None` for no values.
    ///
    /// ```
    /// use tnum::Tnum;
    /// assert_eq!(Tnum::from_values([2u8, 3]), Tnum::new(0b10, 0b01));
    /// ```
    pub fn from_values(values: impl IntoIterator<Item = W>) -> Option<Self> {
        values.into_iter().map(Self::constant).reduce(Self::join)
    }

    /// The only member, where no bit is unknown.
    #[doc(alias("tnum_is_const", "getConstant"))]
    #[inline]
    pub fn as_constant(self) -> Option<W> {
        self.mask.is_zero().then_some(self.value)
    }

    /// Whether `value` is a member.
    #[inline]
    pub fn contains(self, value: W) -> bool {
        self.holds(value)
    }

    /// Whether every member of `self` is one of `other`: the order of the lattice.
    #[doc(alias = "tnum_in")]
    #[inline]
    pub fn is_subset(self, other: Self) -> bool {
        self.is_within(other)
    }

    /// Whether the two have a member in common.
    #[doc(alias = "tnum_overlap")]
    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        self.meet(other).is_some()
    }

    /// The members that the two have in common.
    #[doc(alias("tnum_intersect", "intersect", "unionWith"))]
    #[inline]
    pub fn meet(self, other: Self) -> Option<Self> {
        let (a, b) = self.paired(other);
        a.intersection(b).into_option()
    }
}

impl<W: FixedWord> Tnum<W> {
    /// The tnum with every bit unknown.
    #[doc(alias("tnum_unknown", "top"))]
    #[inline]
    pub const fn unknown() -> Self {
        Self {
            value: W::NO_BITS,
            mask: W::ALL_BITS,
        }
    }

    /// The tnum whose only member is `value` in two's complement, cut to the width.
    ///
    /// ```
    /// assert_eq!(tnum::Tnum::<u8>::signed_constant(-2).to_string(), "0b11111110");
    /// ```
    #[inline]
    pub fn signed_constant(value: impl Into<i128>) -> Self {
        Self::constant(W::NO_BITS.signed_literal(value.into()))
    }

    /// [`constant`](Self::constant) for a `const` or `static` item.
    #[inline]
    pub const fn const_from(value: W) -> Self {
        let mask = W::NO_BITS;
        Self { value, mask }
    }
}

/// Trait methods cannot be `const`, so each machine integer needs its own.
macro_rules! const_masked {
    ($($word:ty),+) => {$(
        impl Tnum<$word> {
            /// [`masked`](Self::masked) for a `const` or `static` item. Name the word, as in
            #[doc = concat!("`Tnum::<", stringify!($word), ">::const_masked(0, 0xf8)`.")]
            #[inline]
            pub const fn const_masked(value: $word, mask: $word) -> Self {
                let value = value & !mask;
                Self { value, mask }
            }
        }
    )+};
}

const_masked!(u8, u16, u32, u64, u128);

impl Tnum<DynWord> {
    /// The tnum of `width` unknown bits.
    #[inline]
    pub const fn unknown_with_width(width: Width) -> Self {
        Self {
            value: DynWord::wrapping(0, width),
            mask: DynWord::wrapping(u128::MAX, width),
        }
    }
}

impl<W: AnyWord> From<W> for Tnum<W> {
    #[inline]
    fn from(value: W) -> Self {
        Self::constant(value)
    }
}

choice_of_fields!(Tnum<W>: value, mask);
