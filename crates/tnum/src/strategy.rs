//! Random tnums for property tests, with the `proptest` feature.

use proptest::prelude::{Arbitrary, BoxedStrategy, Strategy, any};
use proptest::prop_oneof;

use crate::word::BitVector;
use crate::{FixedWord, Tnum};

/// A tnum and one of its members, which is what a test of soundness needs.
///
/// Dense, sparse, small and nearly full words are all common, and both shrink toward 0.
///
/// ```
/// use proptest::prelude::*;
/// use tnum::strategy::with_member;
///
/// proptest!(|((a, x) in with_member::<u64>(), (b, y) in with_member::<u64>())| {
///     prop_assert!((a * b).contains(x.wrapping_mul(y)));
/// });
/// ```
pub fn with_member<W: FixedWord>() -> impl Strategy<Value = (Tnum<W>, W)> {
    (word::<W>(), word::<W>()).prop_map(|(member, mask)| (Tnum::masked(member, mask), member))
}

fn word<W: FixedWord>() -> impl Strategy<Value = W> {
    let like = W::default();
    let dense = move || any::<u128>().prop_map(move |bits| like.repeating(bits));
    let position = move || 0..=like.bit_width();
    let shape = prop_oneof![
        (position(), position()).prop_map(move |(i, j)| like.single_bit(i) ^ like.single_bit(j)),
        (position(), position()).prop_map(move |(bits, from)| like.low_bits(bits).shift_left(from)),
        (dense(), position()).prop_map(|(word, count)| word.shift_right(count)),
        dense(),
    ];
    (shape, proptest::bool::weighted(0.25)).prop_map(|(word, flip)| if flip { !word } else { word })
}

impl<W: FixedWord> Arbitrary for Tnum<W> {
    type Parameters = ();
    type Strategy = BoxedStrategy<Self>;

    fn arbitrary_with((): ()) -> Self::Strategy {
        with_member().prop_map(|(tnum, _)| tnum).boxed()
    }
}
