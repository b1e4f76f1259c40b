//! Addition and subtraction.
//!
//! A carry only grows with the operands' bits, so the least and the greatest sum between them
//! show every carry that can vary. A bit of the result is known where both operands' bits are
//! known and those two sums agree.

use core::iter::Sum;
use core::ops::{Add, Neg, Sub};

use crate::word::BitVector;
use crate::{AnyWord, FixedWord, Tnum, Trit};

impl<W: BitVector> Add for Tnum<W> {
    type Output = Self;

    #[doc(alias = "tnum_add")]
    #[inline]
    fn add(self, rhs: Self) -> Self {
        let (a, b) = self.paired(rhs);
        let least = a.value.wrapping_add(b.value);
        let greatest = least.wrapping_add(a.mask.wrapping_add(b.mask));
        Self::masked(least, (least ^ greatest) | a.mask | b.mask)
    }
}

impl<W: BitVector> Sub for Tnum<W> {
    type Output = Self;

    #[doc(alias = "tnum_sub")]
    #[inline]
    fn sub(self, rhs: Self) -> Self {
        let (a, b) = self.paired(rhs);
        let difference = a.value.wrapping_sub(b.value);
        let greatest = difference.wrapping_add(a.mask);
        let least = difference.wrapping_sub(b.mask);
        Self::masked(difference, (greatest ^ least) | a.mask | b.mask)
    }
}

impl<W: BitVector> Neg for Tnum<W> {
    type Output = Self;

    #[doc(alias = "tnum_neg")]
    #[inline]
    fn neg(self) -> Self {
        Self::constant(self.value.zero()) - self
    }
}

impl<W: AnyWord> Tnum<W> {
    /// The sum of any number of terms; `None` for none. It is optimal, which a chain of `+` is not.
    ///
    /// ```
    /// use tnum::Tnum;
    /// let (bit, three) = (Tnum::<u8>::unknown() & 1, Tnum::constant(3));
    /// assert_eq!(format!("{:b}", bit + three + three), "xxxx");
    /// assert_eq!(format!("{:b}", Tnum::sum_of([bit, three, three]).unwrap()), "11x");
    /// ```
    #[doc(alias = "reduceAdd")]
    pub fn sum_of(terms: impl IntoIterator<Item = Self>) -> Option<Self> {
        let mut terms = terms.into_iter();
        let first = terms.next()?;
        if const { !W::OFTEN_FITS_U64 } {
            return Some(sum(first, terms));
        }
        // The width of a `DynWord` is known only after the last term, and no bit of a sum depends
        // on higher ones.
        let mut widest = first.value;
        let rest = terms.inspect(|term| widest = widest.widened_to(term.value));
        let total = sum(first.cast::<u128>(), rest.map(Self::cast));
        Some(total.cast_like(widest))
    }
}

/// The optimal [`sum_of`](Tnum::sum_of); 0 for no terms.
impl<W: FixedWord> Sum for Tnum<W> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        sum(Self::constant(W::default()), terms)
    }
}

/// A bit that the unknown bits alone can add up to is unknown. Into any other they carry at most
/// once, which the greatest sum shows.
pub(crate) fn sum<W: BitVector>(
    first: Tnum<W>,
    rest: impl IntoIterator<Item = Tnum<W>>,
) -> Tnum<W> {
    let (mut least, mut span, mut reached) = (first.value, first.mask, first.mask);
    for term in rest {
        least = least.wrapping_add(term.value);
        span = span.wrapping_add(term.mask);
        reached = reached | term.mask | span;
    }
    Tnum::masked(least, reached | (least ^ least.wrapping_add(span)))
}

/// `a + b` plus the lowest bit of `carry`.
#[inline]
pub(crate) fn add_carry<W: BitVector>(a: Tnum<W>, b: Tnum<W>, carry: Tnum<W>) -> Tnum<W> {
    let sum = |a: W, b: W, carry: W| a.wrapping_add(b).wrapping_add(carry & carry.one());
    let least = sum(a.least(), b.least(), carry.least());
    let greatest = sum(a.greatest(), b.greatest(), carry.greatest());
    Tnum::masked(least, (least ^ greatest) | a.mask | b.mask)
}

/// `a - b` minus the lowest bit of `borrow`.
#[inline]
pub(crate) fn sub_borrow<W: BitVector>(a: Tnum<W>, b: Tnum<W>, borrow: Tnum<W>) -> Tnum<W> {
    add_carry(a, !b, !borrow)
}

impl<W: AnyWord> Tnum<W> {
    /// `self + rhs + carry`, and the carry out.
    ///
    /// ```
    /// use tnum::{Tnum, Trit};
    /// let (sum, carry) = Tnum::constant(0xfeu8).carrying_add(Tnum::constant(2), Trit::Unknown);
    /// assert_eq!((sum.to_string().as_str(), carry), ("0b0000000x", Trit::One));
    /// ```
    #[doc(alias = "computeForAddCarry")]
    #[inline]
    pub fn carrying_add(self, rhs: Self, carry: Trit) -> (Self, Trit) {
        let (a, b) = self.paired(rhs);
        let carry = carry.to_tnum(a.value);
        let carries = |a: W, b: W, carry: W| {
            let sum = a.wrapping_add(b).wrapping_add(carry);
            ((a & b) | ((a | b) & !sum)).shift_right(a.bit_width() - 1)
        };
        let least = carries(a.least(), b.least(), carry.least());
        let greatest = carries(a.greatest(), b.greatest(), carry.greatest());
        (
            add_carry(a, b, carry),
            Self::masked(least, least ^ greatest).trit(0),
        )
    }

    /// `self - rhs - borrow`, and the borrow out.
    #[doc(alias = "computeForSubBorrow")]
    #[inline]
    pub fn borrowing_sub(self, rhs: Self, borrow: Trit) -> (Self, Trit) {
        let (a, b) = self.paired(rhs);
        let (difference, carry) = a.carrying_add(!b, !borrow);
        (difference, !carry)
    }
}
