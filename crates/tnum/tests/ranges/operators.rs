//! The operators of `Scalar`.

use std::ops::RangeInclusive;

use tnum::internal::{BitVector, Claim, Op};
use tnum::{DynWord, Scalar, Tnum, Word};

use crate::effort::{choose, repeats};
use crate::sets::*;
use crate::support::{RELATIONS, Random, parallel_sum, width};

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

fn random_members_stay_inside<W: Word>(like: W) {
    let mut random = Random::new(like.bit_width().into());
    for _ in 0..repeats(600) {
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
        for (op, operator, _) in further_operators() {
            let holds = |z| operator(a, b).is_some_and(|result| result.contains(z));
            assert!(concrete(op, x, y).is_none_or(holds), "{op}({a}; {b})");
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
fn random_members_stay_inside_at_8_45_64_and_128_bits() {
    random_members_stay_inside(0u64);
    for bits in [8, 45, 128] {
        random_members_stay_inside(DynWord::wrapping(0, width(bits)));
    }
}

#[test]
fn further_operators_hold_up_to_2_bits() {
    further_operators_are_sound_reduced_and_no_worse_than_on_tnums(1..=2);
}

#[test]
#[ignore = "takes some seconds"]
fn further_operators_hold_at_3_bits() {
    further_operators_are_sound_reduced_and_no_worse_than_on_tnums(3..=3);
}

fn further_operators_are_sound_reduced_and_no_worse_than_on_tnums(widths: RangeInclusive<u32>) {
    for bits in widths {
        let scalars = all_scalars(bits);
        for (op, operator, is_optimal) in further_operators() {
            let seconds = if op.arity() == 1 {
                &scalars[..1]
            } else {
                &scalars
            };
            for (&a, &b) in scalars
                .iter()
                .flat_map(|a| seconds.iter().map(move |b| (a, b)))
            {
                let best = hull(member_pairs(a, b).filter_map(|(x, y)| concrete(op, x, y)));
                let result = operator(a, b);
                let is_sound =
                    best.is_none_or(|best| result.is_some_and(|all| best.is_subset(all)));
                assert!(
                    is_sound && (!is_optimal || result == best),
                    "{op}({a}; {b}) = {result:?}"
                );
                let Some(result) = result else { continue };
                assert_reduced(result);
                let of_tnums = op.apply(&[a.tnum(), b.tnum()][..op.arity()]);
                assert!(
                    op.claim() == Claim::Sound
                        || of_tnums.is_some_and(|all| result.tnum().is_subset(all)),
                    "{op}({a}; {b}) = {result}"
                );
            }
        }
    }
}

#[test]
fn sign_bits_are_counted_exactly() {
    for a in some_scalars(4) {
        let counts = a.members().map(|x| Tnum::constant(x).known_sign_bits());
        assert_eq!(Some(a.known_sign_bits()), counts.min());
    }
}
