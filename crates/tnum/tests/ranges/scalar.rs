//! The reduction, the lattice and the branches of `Scalar`.

use std::collections::HashMap;

use tnum::{DynWord, Relation, Scalar, Trit};

use crate::effort::choose;
use crate::sets::*;
use crate::support::{RELATIONS, all, width, words};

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
