//! Averages: a sum that is one bit wider, without its lowest bit.

use crate::word::BitVector;
use crate::{Tnum, concrete};

impl<W: BitVector> Tnum<W> {
    /// Half the unsigned sum, rounded down, with no overflow.
    #[doc(alias("avgFloorU", "midpoint"))]
    #[must_use]
    #[inline]
    pub fn average_floor(self, rhs: Self) -> Self {
        self.average(rhs, concrete::avg_flooru)
    }

    /// Half the unsigned sum, rounded up, with no overflow.
    #[doc(alias = "avgCeilU")]
    #[must_use]
    #[inline]
    pub fn average_ceil(self, rhs: Self) -> Self {
        self.average(rhs, concrete::avg_ceilu)
    }

    /// Half the signed sum, rounded toward negative infinity, with no overflow.
    #[doc(alias = "avgFloorS")]
    #[must_use]
    #[inline]
    pub fn signed_average_floor(self, rhs: Self) -> Self {
        self.in_signed_order(rhs, Self::average_floor)
    }

    /// Half the signed sum, rounded toward positive infinity, with no overflow.
    #[doc(alias = "avgCeilS")]
    #[must_use]
    #[inline]
    pub fn signed_average_ceil(self, rhs: Self) -> Self {
        self.in_signed_order(rhs, Self::average_ceil)
    }

    #[inline]
    fn average(self, rhs: Self, average: impl Fn(W, W) -> W) -> Self {
        let (a, b) = self.paired(rhs);
        let least = average(a.least(), b.least());
        let greatest = average(a.greatest(), b.greatest());
        Self::masked(least, (least ^ greatest) | (a.mask | b.mask).shift_right(1))
    }
}
