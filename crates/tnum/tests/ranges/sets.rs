//! Scalars to test on, and their members by the definition.

use std::collections::HashSet;

use tnum::internal::{BitVector, Op};
use tnum::{DynWord, NoWrap, Relation, Scalar, Tnum, Word};

use crate::effort::is_brief;
use crate::support::{Random, all, parallel_sum, width, words};

pub type Binary<W> = fn(Scalar<W>, Scalar<W>) -> Scalar<W>;

pub fn binary_operators<W: Word>() -> [(Op, Binary<W>); 13] {
    [
        (Op::Add, |a, b| a + b),
        (Op::Sub, |a, b| a - b),
        (Op::Mul, |a, b| a * b),
        (Op::Udiv, |a, b| a / b),
        (Op::Urem, |a, b| a % b),
        (Op::Sdiv, Scalar::signed_div),
        (Op::Srem, Scalar::signed_rem),
        (Op::And, |a, b| a & b),
        (Op::Or, |a, b| a | b),
        (Op::Xor, |a, b| a ^ b),
        (Op::Shl, |a, b| a << b),
        (Op::Lshr, |a, b| a >> b),
        (Op::Ashr, Scalar::signed_shr),
    ]
}

pub fn intervals(bits: u32) -> impl Iterator<Item = (DynWord, DynWord)> + Clone {
    words(bits).flat_map(move |low| words(bits).map(move |high| (low, high)))
}

/// The members, by the definition.
pub fn members(scalar: Scalar<DynWord>) -> Vec<DynWord> {
    let signed = scalar.signed_least().get_signed()..=scalar.signed_greatest().get_signed();
    (scalar.tnum().members())
        .filter(|x| (scalar.least()..=scalar.greatest()).contains(x))
        .filter(|x| signed.contains(&x.get_signed()))
        .collect()
}

pub fn hull<W: Word>(values: impl IntoIterator<Item = W>) -> Option<Scalar<W>> {
    values
        .into_iter()
        .map(Scalar::constant)
        .reduce(Scalar::join)
}

pub fn all_scalars(bits: u32) -> Vec<Scalar<DynWord>> {
    let mut scalars = HashSet::new();
    for tnum in all(bits) {
        let unsigned =
            intervals(bits).filter_map(|(low, high)| Scalar::from(tnum).within(low, high));
        for scalar in unsigned.collect::<HashSet<_>>() {
            scalars
                .extend(intervals(bits).filter_map(|(low, high)| scalar.signed_within(low, high)));
        }
    }
    let mut scalars: Vec<_> = scalars.into_iter().collect();
    scalars.sort_by_cached_key(|&scalar| members(scalar));
    scalars
}

/// All scalars, or a fixed few for a brief run.
pub fn some_scalars(bits: u32) -> Vec<Scalar<DynWord>> {
    let few = || {
        let (mut random, like) = (Random::new(6), DynWord::wrapping(0, width(bits)));
        (0..12)
            .map(|_| random_scalar(&mut random, like).0)
            .collect()
    };
    if is_brief() { few() } else { all_scalars(bits) }
}

pub fn each_pair(bits: u32, check: impl Fn(Scalar<DynWord>, Scalar<DynWord>) + Sync) {
    let scalars = all_scalars(bits);
    parallel_sum(&scalars, |&a| {
        scalars.iter().map(|&b| check(a, b)).count() as u64
    });
}

pub fn member_pairs(
    a: Scalar<DynWord>,
    b: Scalar<DynWord>,
) -> impl Iterator<Item = (DynWord, DynWord)> {
    a.members()
        .flat_map(move |x| b.members().map(move |y| (x, y)))
}

#[track_caller]
pub fn assert_reduced(scalar: Scalar<DynWord>) {
    let members = members(scalar);
    let signed = || members.iter().copied().map(DynWord::get_signed);
    assert_eq!(
        Tnum::from_values(members.iter().copied()),
        Some(scalar.tnum())
    );
    assert_eq!(members.first(), Some(&scalar.least()));
    assert_eq!(members.last(), Some(&scalar.greatest()));
    assert_eq!(signed().min(), Some(scalar.signed_least().get_signed()));
    assert_eq!(signed().max(), Some(scalar.signed_greatest().get_signed()));
}

/// A scalar and one of its members.
pub fn random_scalar<W: Word>(random: &mut Random, like: W) -> (Scalar<W>, W) {
    let (tnum, member) = random.tnum_with_member(like);
    let mut scalar = Scalar::from(tnum);
    for relation in [Relation::Ule, Relation::Uge, Relation::Sle, Relation::Sge] {
        let nearby = member.wrapping_add(
            random
                .word(like)
                .shift_right(random.below(like.bit_width())),
        );
        let bound = if random.below(2) == 0 {
            nearby
        } else {
            random.word(like)
        };
        let relation = if relation.holds(member, bound) {
            relation
        } else {
            relation.negated()
        };
        scalar = scalar.assume(relation, Scalar::constant(bound)).unwrap().0;
    }
    (scalar, member)
}

pub type Partial<W> = fn(Scalar<W>, Scalar<W>) -> Option<Scalar<W>>;

/// The operators beyond BPF's, and whether each is optimal on all 3-bit scalars.
pub fn further_operators<W: Word>() -> Vec<(Op, Partial<W>, bool)> {
    use NoWrap::{Both, Signed, Unsigned};
    vec![
        (Op::Umin, |a, b| Some(a.min(b)), true),
        (Op::Umax, |a, b| Some(a.max(b)), true),
        (Op::Smin, |a, b| Some(a.signed_min(b)), true),
        (Op::Smax, |a, b| Some(a.signed_max(b)), true),
        (Op::Abs, |a, _| Some(a.abs()), true),
        (Op::CheckedAbs, |a, _| a.checked_abs(), true),
        (Op::Square, |a, _| Some(a.square()), false),
        (Op::Popcount, |a, _| Some(a.count_ones()), true),
        (Op::Clz, |a, _| Some(a.leading_zeros()), true),
        (Op::Ctz, |a, _| Some(a.trailing_zeros()), true),
        (Op::Bitrev, |a, _| Some(a.reverse_bits()), false),
        (Op::Rotl, |a, b| Some(a.rotate_left(b)), false),
        (Op::Rotr, |a, b| Some(a.rotate_right(b)), false),
        (Op::CheckedShl, Scalar::checked_shl, true),
        (Op::CheckedLshr, Scalar::checked_shr, true),
        (Op::CheckedAshr, Scalar::checked_signed_shr, true),
        (Op::LshrExact, Scalar::exact_shr, true),
        (Op::AshrExact, Scalar::exact_signed_shr, true),
        (Op::ShlNuw, |a, b| a.shl_assuming(b, Unsigned), true),
        (Op::ShlNsw, |a, b| a.shl_assuming(b, Signed), true),
        (Op::ShlNuwNsw, |a, b| a.shl_assuming(b, Both), true),
        (Op::AddNuw, |a, b| a.add_assuming(b, Unsigned), true),
        (Op::AddNsw, |a, b| a.add_assuming(b, Signed), true),
        (Op::AddNuwNsw, |a, b| a.add_assuming(b, Both), true),
        (Op::SubNuw, |a, b| a.sub_assuming(b, Unsigned), true),
        (Op::SubNsw, |a, b| a.sub_assuming(b, Signed), true),
        (Op::SubNuwNsw, |a, b| a.sub_assuming(b, Both), true),
        (Op::MulNuw, |a, b| a.mul_assuming(b, Unsigned), false),
        (Op::MulNsw, |a, b| a.mul_assuming(b, Signed), false),
        (Op::MulNuwNsw, |a, b| a.mul_assuming(b, Both), false),
        (Op::CheckedClz, |a, _| a.checked_leading_zeros(), true),
        (Op::CheckedCtz, |a, _| a.checked_trailing_zeros(), true),
        (Op::CheckedUdiv, Scalar::checked_div, false),
        (Op::CheckedUrem, Scalar::checked_rem, false),
        (Op::CheckedSdiv, Scalar::checked_signed_div, false),
        (Op::CheckedSrem, Scalar::checked_signed_rem, false),
        (Op::UdivExact, Scalar::exact_div, false),
        (Op::SdivExact, Scalar::exact_signed_div, false),
    ]
}

pub fn concrete<W: Word>(op: Op, x: W, y: W) -> Option<W> {
    let (result, is_defined) = op.concrete(&[x, y][..op.arity()]);
    is_defined.then_some(result)
}
