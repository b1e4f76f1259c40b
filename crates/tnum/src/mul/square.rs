//! The square, which knows more than `a * a` because both factors are one value.

use crate::Tnum;
use crate::word::BitVector;

/// How many of the lowest unknown bits are tried in every combination.
const ENUMERATED_BITS: usize = 3;

impl<W: BitVector> Tnum<W> {
    /// The wrapping square. Never less precise than `self * self`, and optimal for up to three
    /// unknown bits, but not in general.
    ///
    /// ```
    /// assert_eq!(tnum::Tnum::<u8>::unknown().square().to_string(), "0bxxxxxx0x");
    /// ```
    #[must_use]
    pub fn square(self) -> Self {
        if const { W::OFTEN_FITS_U64 } && self.width() <= u64::BITS {
            return square(self.map(W::low_u64)).map(|word| self.value.literal(word.into()));
        }
        square(self)
    }
}

fn square<W: BitVector>(a: Tnum<W>) -> Tnum<W> {
    let rest = (0..ENUMERATED_BITS).fold(a.mask, |mask, _| mask.without_lowest_one());
    let (lowest, _) = a.split(rest);
    let first = a.value.wrapping_mul(a.value);
    let (mut member, mut changed) = (a.value, rest.zero());
    for _ in 1..1 << ENUMERATED_BITS {
        member = lowest.member_after(member);
        changed = changed | (member.wrapping_mul(member) ^ first);
    }
    // Adding `d` to `x` adds `2dx + d²`. The lowest bit of `d` is above that of some `x`.
    let reach = rest.wrapping_mul(a.greatest()).shift_left(1);
    let low = Tnum::masked(first, changed | !reach.below_lowest_one());
    W::branch(rest.is_zero(), || low, || low.intersection(a * a).tnum())
}
