//! `Scalar` against plain sets of members.

use std::collections::{HashMap, HashSet};

use tnum::internal::{BitVector, Op};
use tnum::{DynWord, Relation, Scalar, Tnum, Trit, Word};

use crate::effort::{choose, is_brief, repeats};
use crate::support::{RELATIONS, Random, all, parallel_sum, width, words};

type Binary<W> = fn(Scalar<W>, Scalar<W>) -> Scalar<W>;

fn binary_operators<W: Word>() -> [(Op, Binary<W>); 13] {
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

fn intervals(bits: u32) -> impl Iterator<Item = (DynWord, DynWord)> + Clone {
    words(bits).flat_map(move |low| words(bits).map(move |high| (low, high)))
}

/// The members, by the definition.
fn members(scalar: Scalar<DynWord>) -> Vec<DynWord> {
    let signed = scalar.signed_least().get_signed()..=scalar.signed_greatest().get_signed();
    (scalar.tnum().members())
        .filter(|x| (scalar.least()..=scalar.greatest()).contains(x))
        .filter(|x| signed.contains(&x.get_signed()))
        .collect()
}

fn hull<W: Word>(values: impl IntoIterator<Item = W>) -> Option<Scalar<W>> {
    values
        .into_iter()
        .map(Scalar::constant)
        .reduce(Scalar::join)
}

fn all_scalars(bits: u32) -> Vec<Scalar<DynWord>> {
    let mut scalars = HashSet::new();
    for tnum in all(bits) {
        let unsigned =
            intervals(bits).filter_map(|(low, high)| Scalar::from(tnum).within(low, high));
        for scalar in unsigned.collect::<HashSet<_>>() {
            scalars
                .extend(intervals(bits).filter_map(|(low, high)| scalar.signed_within(low, high)));
        }
    }
    scalars.into_iter().collect()
}

/// All scalars, or a fixed few for a brief run.
fn some_scalars(bits: u32) -> Vec<Scalar<DynWord>> {
    let few = || {
        let (mut random, like) = (Random::new(6), DynWord::wrapping(0, width(bits)));
        (0..12)
            .map(|_| random_scalar(&mut random, like).0)
            .collect()
    };
    if is_brief() { few() } else { all_scalars(bits) }
}

fn each_pair(bits: u32, check: impl Fn(Scalar<DynWord>, Scalar<DynWord>) + Sync) {
    let scalars = all_scalars(bits);
    parallel_sum(&scalars, |&a| {
        scalars.iter().map(|&b| check(a, b)).count() as u64
    });
}

fn member_pairs(
    a: Scalar<DynWord>,
    b: Scalar<DynWord>,
) -> impl Iterator<Item = (DynWord, DynWord)> {
    a.members()
        .flat_map(move |x| b.members().map(move |y| (x, y)))
}

#[track_caller]
fn assert_reduced(scalar: Scalar<DynWord>) {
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

#[test]
fn reduction_is_exact_for_every_tnum_and_pair_of_ranges() {
    for bits in 1..=choose(3, 2) {
        for tnum in all(bits) {
            for (low, high) in intervals(bits) {
                for (signed_low, signed_high) in intervals(bits) {
                    let signed = signed_low.get_signed()..=signed_high.get_signed();
                    let expected: Vec<_> = (tnum.members())
                        .filter(|x| (low..=high).contains(x) && signed.contains(&x.get_signed()))
                        .collect();
                    let scalar = (Scalar::from(tnum).within(low, high))
                        .and_then(|scalar| scalar.signed_within(signed_low, signed_high));
                    assert_eq!(scalar.map(members).unwrap_or_default(), expected);
                    assert_eq!(scalar.is_none(), expected.is_empty());
                    scalar.into_iter().for_each(assert_reduced);
                }
            }
        }
    }
}

#[test]
fn ranges_hold_exactly_their_numbers() {
    for (low, high) in intervals(4) {
        let signed = low.get_signed()..=high.get_signed();
        assert_eq!(
            Scalar::range(low, high),
            hull(words(4).filter(|x| (low..=high).contains(x)))
        );
        assert_eq!(
            Scalar::signed_range(low, high),
            hull(words(4).filter(|x| signed.contains(&x.get_signed())))
        );
    }
    assert_eq!(Some(Scalar::unknown_with_width(width(4))), hull(words(4)));
}

#[test]
fn queries_agree_with_the_members() {
    for scalar in some_scalars(4) {
        let expected = members(scalar);
        assert_eq!(scalar.members().collect::<Vec<_>>(), expected);
        assert_eq!(
            scalar.as_constant(),
            (expected.len() == 1).then(|| expected[0])
        );
        for x in words(4) {
            assert_eq!(scalar.contains(x), expected.contains(&x));
            assert_eq!(
                scalar.next_member(x),
                expected.iter().copied().find(|&y| y >= x)
            );
            assert_eq!(
                scalar.previous_member(x),
                expected.iter().copied().rfind(|&y| y <= x)
            );
        }
    }
}

#[test]
fn join_meet_and_order_are_those_of_the_sets() {
    each_pair(choose(3, 2), |a, b| {
        let (in_a, in_b) = (members(a), members(b));
        assert_eq!(a.is_subset(b), in_a.iter().all(|x| in_b.contains(x)));
        assert_eq!(
            a.meet(b),
            hull(in_a.iter().copied().filter(|x| in_b.contains(x)))
        );
        assert_reduced(a.join(b));
        assert_eq!(Some(a.join(b)), hull(in_a.into_iter().chain(in_b)));
    });
}

/// The floors keep a sound but careless change from passing.
#[test]
fn binary_operators_are_sound_reduced_and_mostly_optimal() {
    let floors = [100, 100, 67, 82, 71, 97, 89, 100, 100, 100, 100, 100, 100];
    for bits in 1..=choose(3, 2) {
        let scalars = all_scalars(bits);
        for ((op, operator), floor) in binary_operators().into_iter().zip(floors) {
            let is_optimal = |a: Scalar<DynWord>, b: Scalar<DynWord>| {
                let result = operator(a, b);
                let best = hull(member_pairs(a, b).map(|(x, y)| op.concrete(&[x, y]).0)).unwrap();
                assert!(
                    best.is_subset(result),
                    "{op}({a}; {b}) = {result}, not {best}"
                );
                assert!(
                    result
                        .tnum()
                        .is_subset(op.apply(&[a.tnum(), b.tnum()]).unwrap())
                );
                assert_reduced(result);
                result == best
            };
            let optimal = parallel_sum(&scalars, |&a| {
                scalars.iter().filter(|&&b| is_optimal(a, b)).count() as u64
            });
            let percent = 100 * optimal / (scalars.len() as u64).pow(2);
            assert!(
                percent >= floor,
                "{op} is optimal on {percent}% at {bits} bits"
            );
        }
    }
}

#[test]
fn bitwise_bounds_are_exact_on_intervals() {
    let ranges: Vec<_> = intervals(choose(4, 3))
        .filter_map(|(low, high)| Scalar::range(low, high))
        .collect();
    let bitwise = binary_operators().into_iter();
    for (op, operator) in bitwise.filter(|(op, _)| [Op::And, Op::Or, Op::Xor].contains(op)) {
        for &a in &ranges {
            for &b in &ranges {
                let best = hull(member_pairs(a, b).map(|(x, y)| op.concrete(&[x, y]).0));
                assert_eq!(Some(operator(a, b)), best, "{op}({a}; {b})");
            }
        }
    }
}

#[test]
fn unary_operators_and_casts_are_sound_and_mostly_exact() {
    for a in some_scalars(4) {
        let image =
            |function: &dyn Fn(DynWord) -> DynWord| hull(a.members().map(function)).unwrap();
        assert_eq!(!a, image(&|x| !x));
        assert!(image(&|x| x.wrapping_neg()).is_subset(-a));
        for count in 0..9 {
            assert!(image(&|x| x.shift_left(count % 4)).is_subset(a << count));
            assert_eq!(a >> count, image(&|x| x.shift_right(count % 4)));
            assert_eq!(
                a.signed_shr_by(count),
                image(&|x| x.shift_right_signed(count % 4))
            );
        }
        for bits in 0..7 {
            let constant = Tnum::constant;
            assert!(
                image(&|x| constant(x).zero_extend(bits).value()).is_subset(a.zero_extend(bits))
            );
            assert!(
                image(&|x| constant(x).sign_extend(bits).value()).is_subset(a.sign_extend(bits))
            );
            assert!(
                a.zero_extend(bits)
                    .tnum()
                    .is_subset(a.tnum().zero_extend(bits))
            );
            assert!(
                a.sign_extend(bits)
                    .tnum()
                    .is_subset(a.tnum().sign_extend(bits))
            );
        }
        for wider in [width(4), width(6)] {
            assert_eq!(
                a.resize(wider),
                image(&|x| DynWord::wrapping(x.get(), wider))
            );
            let extended = image(&|x| DynWord::wrapping(x.get_signed() as u128, wider));
            assert_eq!(a.signed_resize(wider), extended);
        }
    }
}

#[test]
fn branches_are_optimal_and_bit_tests_sound() {
    each_pair(choose(3, 2), |a, b| {
        for relation in RELATIONS {
            let taken = || member_pairs(a, b).filter(|&(x, y)| relation.holds(x, y));
            let best = hull(taken().map(|(x, _)| x)).zip(hull(taken().map(|(_, y)| y)));
            let outcome = match taken().count() {
                0 => Trit::Zero,
                count if count == member_pairs(a, b).count() => Trit::One,
                _ => Trit::Unknown,
            };
            let (narrowed, compared) = (a.assume(relation, b), a.compare(relation, b));
            if !matches!(relation, Relation::AnyBit | Relation::NoBit) {
                assert_eq!(
                    (narrowed, compared),
                    (best, outcome),
                    "{a} {relation:?} {b}"
                );
            } else if let Some((best_a, best_b)) = best {
                let (new_a, new_b) = narrowed.unwrap();
                assert!(best_a.is_subset(new_a) && best_b.is_subset(new_b));
                assert!(
                    new_a
                        .tnum()
                        .is_subset(a.tnum().assume(relation, b.tnum()).unwrap().0)
                );
                assert!(compared == outcome || compared == Trit::Unknown);
            } else {
                assert_ne!(compared, Trit::One);
            }
        }
    });
}

#[test]
fn meeting_the_low_bits_is_optimal() {
    for (bits, low_bits) in [(4, 1), (4, 2), (4, 3), (3, 3), (2, 3)] {
        let lows = some_scalars(low_bits);
        for a in some_scalars(bits) {
            for &low in &lows {
                let fits = |x: &DynWord| low.contains(DynWord::wrapping(x.get(), width(low_bits)));
                assert_eq!(
                    a.meet_low(low),
                    hull(a.members().filter(fits)),
                    "{a}; {low}"
                );
            }
        }
    }
}

#[test]
fn widening_covers_both_and_ends_in_the_stated_steps() {
    for bits in 1..=choose(3, 2) {
        let mut scalars = all_scalars(bits);
        scalars.sort_by_key(|scalar| std::cmp::Reverse(scalar.members().count()));
        let mut longest_chain = HashMap::new();
        for &a in &scalars {
            let steps = scalars.iter().map(|&b| {
                let wide = a.widen(b);
                assert_reduced(wide);
                assert!(a.join(b).is_subset(wide));
                assert_eq!(wide == a, b.is_subset(a));
                if wide == a {
                    0
                } else {
                    1 + longest_chain[&wide]
                }
            });
            let steps: u32 = steps.max().unwrap();
            assert!(steps <= 5 * bits);
            longest_chain.insert(a, steps);
        }
    }
}

/// A scalar and one of its members.
fn random_scalar<W: Word>(random: &mut Random, like: W) -> (Scalar<W>, W) {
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

fn random_members_stay_inside<W: Word>(like: W) {
    let mut random = Random::new(like.bit_width().into());
    for _ in 0..repeats(4000) {
        let ((a, x), (b, y)) = (
            random_scalar(&mut random, like),
            random_scalar(&mut random, like),
        );
        for (op, operator) in binary_operators() {
            assert!(
                operator(a, b).contains(op.concrete(&[x, y]).0),
                "{op}({a}; {b})"
            );
        }
        for relation in RELATIONS
            .into_iter()
            .filter(|relation| relation.holds(x, y))
        {
            let (new_a, new_b) = a.assume(relation, b).unwrap();
            assert!(
                new_a.contains(x) && new_b.contains(y),
                "{a} {relation:?} {b}"
            );
        }
        assert!((-a).contains(x.wrapping_neg()) && (!a).contains(!x));
        assert!(a.swap_bytes().contains(x.bytes_swapped()));
        assert!(a.widen(b).contains(x) && a.widen(b).contains(y));
        let (wide, signed_wide) = (x.into(), Tnum::constant(x).signed_cast::<u128>().value());
        assert!(a.cast::<u128>().contains(wide) && a.signed_cast::<u128>().contains(signed_wide));
        assert!(a.cast::<u32>().contains(wide as u32));
        let low = b.cast::<u32>().join(Scalar::constant(wide as u32));
        assert!(a.meet_low(low).unwrap().contains(x));
    }
}

#[test]
fn random_members_stay_inside_at_8_64_and_128_bits() {
    random_members_stay_inside(0u8);
    random_members_stay_inside(0u64);
    random_members_stay_inside(0u128);
    random_members_stay_inside(DynWord::wrapping(0, width(45)));
}

#[test]
fn mixed_widths_zero_extend() {
    for a in some_scalars(2) {
        let wide = a.resize(width(3));
        for b in some_scalars(3) {
            for (op, operator) in binary_operators() {
                assert_eq!(operator(a, b), operator(wide, b), "{op}");
                assert_eq!(operator(b, a), operator(b, wide), "{op}");
            }
            assert_eq!(
                (a.meet(b), a.join(b), a.widen(b)),
                (wide.meet(b), wide.join(b), wide.widen(b))
            );
            assert_eq!(a.assume(Relation::Slt, b), wide.assume(Relation::Slt, b));
            assert_eq!(a.next_member(b.least()), wide.next_member(b.least()));
            assert_eq!(
                a.within(b.least(), b.greatest()),
                wide.within(b.least(), b.greatest())
            );
        }
    }
}

#[test]
fn prints_for_people() {
    let scalar = Scalar::signed_range(-4i8 as u8, 4).unwrap() & 0xfc;
    assert_eq!(scalar.to_string(), "0bxxxxxx00 in 0..=252, signed -4..=4");
    assert_eq!(format!("{scalar:?}"), scalar.to_string());
}
