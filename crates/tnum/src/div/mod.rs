//! Division and remainder: sound, bounded in time, and nearly always optimal.
//!
//! `bound` says what ranges and low bits show for one box of operands, `search` splits the box
//! until concrete results reach that bound, and `constant` is exact for a quotient by a constant.

mod bound;
mod constant;
mod exact;
mod search;

use core::ops::{Div, Rem};

use crate::partial::Partial;
use crate::word::BitVector;
use crate::{Relation, Tnum, Word, concrete};

/// One of the four divisions.
#[derive(Clone, Copy)]
pub(crate) struct Division {
    signed: bool,
    remainder: bool,
    /// Whether a divisor of 0, and `MIN / -1`, are left out.
    checked: bool,
}

impl Division {
    pub(crate) const UDIV: Self = Self::new(false, false);
    pub(crate) const UREM: Self = Self::new(false, true);
    pub(crate) const SDIV: Self = Self::new(true, false);
    pub(crate) const SREM: Self = Self::new(true, true);

    const fn new(signed: bool, remainder: bool) -> Self {
        Self {
            signed,
            remainder,
            checked: false,
        }
    }

    /// With BPF's answers for a divisor of 0 and for `MIN / -1`.
    #[inline(always)]
    pub(crate) fn total<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> Tnum<W> {
        let (a, b) = a.paired(b);
        let by_zero = if self.remainder {
            a
        } else {
            Tnum::constant(a.value.zero())
        };
        let found = by_zero.only_if(b.value.is_zero());
        self.by_nonzero(a, b, found, Quadrant::add_results).tnum()
    }

    /// Without the inputs that C leaves undefined.
    #[inline(always)]
    pub(crate) fn checked<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>) -> Partial<W> {
        let (a, b) = a.paired(b);
        let checked = true;
        Self { checked, ..self }.by_nonzero(a, b, Partial::empty(a.value), Quadrant::add_results)
    }

    /// Adds the results for the divisors other than 0 to `found`, one pair of signs at a time.
    fn by_nonzero<W: BitVector>(
        self,
        a: Tnum<W>,
        b: Tnum<W>,
        mut found: Partial<W>,
        add_results: impl Fn(Quadrant, Tnum<W>, Tnum<W>, Partial<W>) -> Partial<W>,
    ) -> Partial<W> {
        let signs: &[bool] = if self.signed {
            &[false, true]
        } else {
            &[false]
        };
        let sign_bit = if self.signed {
            a.value.sign_bit()
        } else {
            a.value.zero()
        };
        for &b_negative in signs {
            let b = b.with_bits(sign_bit, b_negative).and_then(nonzero);
            for &a_negative in signs {
                let a = a.with_bits(sign_bit, a_negative);
                let quadrant = Quadrant {
                    division: self,
                    a_negative,
                    b_negative,
                };
                let results = || add_results(quadrant, a.tnum(), b.tnum(), found);
                let has_room = !found.tnum().mask.equals(sign_bit.ones());
                found = W::branch(a.exists() & b.exists() & has_room, results, || found);
            }
        }
        found
    }
}

/// A division whose operands have known signs. Unsigned ones count as not negative.
#[derive(Clone, Copy)]
struct Quadrant {
    division: Division,
    a_negative: bool,
    b_negative: bool,
}

impl Quadrant {
    fn add_results<W: BitVector>(self, a: Tnum<W>, b: Tnum<W>, found: Partial<W>) -> Partial<W> {
        let search = || self.search(a, b, found);
        if self.division.remainder {
            return search();
        }
        let is_constant = b.mask.is_zero() & self.is_defined(a.least(), b.value);
        W::branch(
            is_constant,
            || found.join(self.by_constant(a, b.value)),
            search,
        )
    }

    fn quotient_is_negative(self) -> bool {
        self.a_negative != self.b_negative
    }

    /// Whether these members, of which `b` is not 0, count.
    #[inline]
    fn is_defined<W: BitVector>(self, a: W, b: W) -> W::Bool {
        if self.division.checked && self.a_negative && self.b_negative {
            concrete::sdiv_is_defined(a, b)
        } else {
            !b.is_zero()
        }
    }
}

#[inline]
fn nonzero<W: BitVector>(b: Tnum<W>) -> Partial<W> {
    Relation::Ne.narrow(b, Tnum::constant(b.value.zero()))
}

/// Goes between a number of known sign and its magnitude.
#[inline]
fn signed<W: BitVector>(word: W, negative: bool) -> W {
    if negative { word.wrapping_neg() } else { word }
}

/// The unsigned quotient, with `x / 0 = 0`. Optimal for a constant divisor, and nearly always
/// otherwise.
///
/// ```
/// let byte = tnum::Tnum::<u64>::unknown() & 0xff;
/// assert_eq!(format!("{:#b}", byte / 10), "0bxxxxx");
/// ```
impl<W: Word> Div for Tnum<W> {
    type Output = Self;

    #[doc(alias = "udiv")]
    fn div(self, rhs: Self) -> Self {
        Division::UDIV.total(self, rhs)
    }
}

/// The unsigned remainder, with `x % 0 = x`. Nearly always optimal.
impl<W: Word> Rem for Tnum<W> {
    type Output = Self;

    #[doc(alias = "urem")]
    fn rem(self, rhs: Self) -> Self {
        Division::UREM.total(self, rhs)
    }
}

impl<W: Word> Tnum<W> {
    /// The signed quotient, rounded toward zero, with `x / 0 = 0` and `MIN / -1 = MIN`. Optimal
    /// for a constant divisor, and nearly always otherwise.
    #[doc(alias = "sdiv")]
    #[must_use]
    pub fn signed_div(self, rhs: Self) -> Self {
        Division::SDIV.total(self, rhs)
    }

    /// The signed remainder, with the dividend's sign, `x % 0 = x` and `MIN % -1 = 0`. Nearly
    /// always optimal.
    #[doc(alias = "srem")]
    #[must_use]
    pub fn signed_rem(self, rhs: Self) -> Self {
        Division::SREM.total(self, rhs)
    }

    /// `/` with a divisor of 0 left out; `None` where no other remains. Nearly always optimal.
    pub fn checked_div(self, rhs: Self) -> Option<Self> {
        Division::UDIV.checked(self, rhs).into_option()
    }

    /// `%` with a divisor of 0 left out. Nearly always optimal.
    pub fn checked_rem(self, rhs: Self) -> Option<Self> {
        Division::UREM.checked(self, rhs).into_option()
    }

    /// [`signed_div`](Self::signed_div) with a divisor of 0 and `MIN / -1` left out. Nearly
    /// always optimal.
    pub fn checked_signed_div(self, rhs: Self) -> Option<Self> {
        Division::SDIV.checked(self, rhs).into_option()
    }

    /// [`signed_rem`](Self::signed_rem) with a divisor of 0 and `MIN % -1` left out. Nearly
    /// always optimal.
    pub fn checked_signed_rem(self, rhs: Self) -> Option<Self> {
        Division::SREM.checked(self, rhs).into_option()
    }

    /// [`checked_div`](Self::checked_div) of the members that leave no remainder. Sound but not
    /// optimal: it may return `Some` where there are none.
    pub fn exact_div(self, rhs: Self) -> Option<Self> {
        Division::UDIV.exact(self, rhs).into_option()
    }

    /// [`checked_signed_div`](Self::checked_signed_div) of the members that leave no remainder.
    /// Sound but not optimal: it may return `Some` where there are none.
    pub fn exact_signed_div(self, rhs: Self) -> Option<Self> {
        Division::SDIV.exact(self, rhs).into_option()
    }
}
