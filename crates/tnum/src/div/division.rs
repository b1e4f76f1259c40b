//! Which division is meant, and its result for single members.

use crate::partial::Partial;
use crate::word::{BitVector, Condition};
use crate::{Tnum, concrete};

/// One of the four divisions. Each has its own copy of the code, so that the unsigned ones pay
/// nothing for signs.
#[derive(Clone, Copy)]
pub(crate) struct Division<const SIGNED: bool, const REMAINDER: bool> {
    /// Whether `MIN / -1` is left out. A divisor of 0 always is, until `total` adds it.
    pub(super) checked: bool,
}

pub(crate) const UDIV: Division<false, false> = Division { checked: true };
pub(crate) const UREM: Division<false, true> = Division { checked: true };
pub(crate) const SDIV: Division<true, false> = Division { checked: true };
pub(crate) const SREM: Division<true, true> = Division { checked: true };

impl<const SIGNED: bool, const REMAINDER: bool> Division<SIGNED, REMAINDER> {
    /// Whether these members count.
    #[inline(always)]
    pub(super) fn is_defined<W: BitVector>(self, a: W, b: W) -> W::Bool {
        let may_overflow = W::Bool::from_bool(!(self.checked && SIGNED));
        !b.is_zero() & (may_overflow | concrete::sdiv_is_defined(a, b))
    }
}

/// The best tnum for some operands lies between these two.
#[derive(Clone, Copy)]
pub(super) struct Bounds<W> {
    /// Each value that this allows a bit occurs in some result.
    pub(super) reached: Partial<W>,
    /// Holds every result.
    pub(super) limit: Partial<W>,
}

/// [`Bounds`] around one result that occurs, which is cheaper to work with.
#[derive(Clone, Copy)]
pub(super) struct Estimate<W: BitVector> {
    pub(super) result: W,
    /// The bits in which some other result differs from it.
    pub(super) varying: W,
    /// No result differs from it in other bits than these.
    pub(super) open: W,
    /// False for `MIN / -1` alone, where that is left out.
    pub(super) exists: W::Bool,
}

impl<W: BitVector> Estimate<W> {
    /// The result, with these bits unknown.
    #[inline(always)]
    pub(super) fn with_unknown(self, bits: W) -> Partial<W> {
        Tnum::masked(self.result, bits).only_if(self.exists)
    }

    #[inline(always)]
    pub(super) fn bounds(self) -> Bounds<W> {
        Bounds {
            reached: self.with_unknown(self.varying),
            limit: self.with_unknown(self.open),
        }
    }
}

/// The divisors other than 0, as far as a tnum can say: of two members, the other one.
#[inline(always)]
pub(super) fn without_zero<W: BitVector>(b: Tnum<W>) -> Tnum<W> {
    let only_other = b
        .mask
        .only_if((b.value | b.mask.without_lowest_one()).is_zero());
    b.split(only_other).1
}
