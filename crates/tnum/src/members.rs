//! Enumerating the members of a tnum, and the tnums below it.

use core::iter::FusedIterator;

use crate::word::BitVector;
use crate::{AnyWord, FixedWord, Tnum};

impl<W: AnyWord> Tnum<W> {
    /// The members in ascending order: the concretization function.
    ///
    /// ```
    /// let a: tnum::Tnum<u8> = "0bx1x".parse().unwrap();
    /// assert_eq!(a.members().collect::<Vec<_>>(), [2, 3, 6, 7]);
    /// ```
    #[inline]
    pub fn members(self) -> Members<W> {
        Members {
            tnum: self,
            ends: Some((self.least(), self.greatest())),
        }
    }

    /// The number of unknown bits.
    #[inline]
    pub fn unknown_bits(self) -> u32 {
        self.mask.population().lowest_128_bits() as u32
    }

    /// The number of members. `None` for 128 unknown bits or more, where it does not fit.
    #[inline]
    pub fn member_count(self) -> Option<u128> {
        1u128.checked_shl(self.unknown_bits())
    }

    /// Every tnum that is a subset of this one: three for each unknown bit.
    pub fn subsets(self) -> impl Iterator<Item = Self> + Clone {
        Self::any_of(self.mask).members().flat_map(move |mask| {
            let fixed = Self::masked(self.value, self.mask ^ mask);
            fixed.members().map(move |value| Self { value, mask })
        })
    }
}

impl<W: FixedWord> Tnum<W> {
    /// Every tnum of this width. For other widths, take the [`subsets`](Self::subsets) of
    /// [`unknown_with_width`](Tnum::unknown_with_width).
    ///
    /// ```
    /// assert_eq!(tnum::Tnum::<u8>::all().count(), 6561);
    /// ```
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::unknown().subsets()
    }
}

impl<W: BitVector> Tnum<W> {
    /// The member after `member`; after the greatest comes the least.
    #[inline]
    pub(crate) fn member_after(self, member: W) -> W {
        // Ones in the known positions carry the increment across them.
        ((member | !self.mask).wrapping_add(member.one()) & self.mask) | self.value
    }
}

/// The iterator of [`Tnum::members`].
#[derive(Clone, Debug)]
pub struct Members<W: AnyWord> {
    tnum: Tnum<W>,
    ends: Option<(W, W)>,
}

impl<W: AnyWord> Iterator for Members<W> {
    type Item = W;

    #[inline]
    fn next(&mut self) -> Option<W> {
        let (first, last) = self.ends?;
        self.ends = (first != last).then(|| (self.tnum.member_after(first), last));
        Some(first)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let Some((first, last)) = self.ends else {
            return (0, Some(0));
        };
        // The difference of the two members' unknown bits, packed together.
        let packed = |member| {
            Tnum::constant(member)
                .extract_bits(self.tnum.mask.into())
                .value
        };
        let steps = packed(last).wrapping_sub(packed(first));
        let left =
            (steps.used_bit_count() <= usize::BITS).then(|| steps.lowest_128_bits() as usize);
        let left = left.and_then(|steps| steps.checked_add(1));
        (left.unwrap_or(usize::MAX), left)
    }
}

impl<W: AnyWord> DoubleEndedIterator for Members<W> {
    #[inline]
    fn next_back(&mut self) -> Option<W> {
        let (first, last) = self.ends?;
        self.ends = (first != last).then(|| (first, !(!self.tnum).member_after(!last)));
        Some(last)
    }
}

impl<W: AnyWord> FusedIterator for Members<W> {}

impl<W: AnyWord> IntoIterator for Tnum<W> {
    type Item = W;
    type IntoIter = Members<W>;

    fn into_iter(self) -> Members<W> {
        self.members()
    }
}
