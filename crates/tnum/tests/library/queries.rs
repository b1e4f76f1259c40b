//! Queries and the operators outside the table, against the members.

use tnum::internal::{BitVector, Op};
use tnum::{Tnum, Trit, backward};

use crate::effort::{bytes, choose, repeats};
use crate::support::{RELATIONS, Random, all, words};

#[test]
fn bounds_and_bit_counts_are_those_of_the_members() {
    for a in bytes() {
        let fewest = |count: fn(u8) -> u32| a.members().map(count).min().unwrap();
        assert_eq!(
            (Some(a.least()), Some(a.greatest())),
            (a.members().min(), a.members().max())
        );
        assert_eq!(Some(a.signed_least()), a.members().min_by_key(|&x| x as i8));
        assert_eq!(
            Some(a.signed_greatest()),
            a.members().max_by_key(|&x| x as i8)
        );
        assert_eq!(a.zeros(), a.members().fold(0xff, |zeros, x| zeros & !x));
        assert_eq!(a.known_leading_zeros(), fewest(u8::leading_zeros));
        assert_eq!(a.known_leading_ones(), fewest(u8::leading_ones));
        assert_eq!(a.known_trailing_zeros(), fewest(u8::trailing_zeros));
        assert_eq!(a.known_trailing_ones(), fewest(u8::trailing_ones));
        assert_eq!(
            a.known_sign_bits(),
            fewest(|x| x.leading_zeros().max(x.leading_ones()))
        );
        for index in 0..10 {
            assert_eq!(
                a.trit(index),
                trit_of(a.members().map(|x| x.has_bit(index)))
            );
        }
    }
}

fn trit_of(bits: impl Iterator<Item = bool>) -> Trit {
    bits.map(Trit::from)
        .reduce(|a, b| if a == b { a } else { Trit::Unknown })
        .unwrap()
}

#[test]
fn neighbours_ranges_and_multiples_are_exact() {
    let bits = choose(5, 3);
    for a in all(bits) {
        assert_eq!(
            a.known_trailing_zeros(),
            a.greatest().get().trailing_zeros().min(bits)
        );
        for x in words(bits) {
            assert_eq!(a.next_member(x), a.members().find(|&y| y >= x));
            assert_eq!(a.previous_member(x), a.members().rfind(|&y| y <= x));
            assert_eq!(
                a.is_multiple_of(x),
                a.members().all(|y| y.get().is_multiple_of(x.get()))
            );
            for high in words(bits) {
                let inside = |y: &_| (x..=high).contains(y);
                assert_eq!(
                    a.within(x, high),
                    Tnum::from_values(a.members().filter(inside))
                );
                assert_eq!(
                    Tnum::range(x, high),
                    Tnum::from_values(words(bits).filter(inside))
                );
            }
        }
    }
}

#[test]
fn the_carry_and_borrow_out_are_optimal() {
    let bits = choose(4, 2);
    let carries = [
        (Trit::Zero, 0..=0),
        (Trit::One, 1..=1),
        (Trit::Unknown, 0..=1),
    ];
    for (a, b) in all(bits)
        .into_iter()
        .flat_map(|a| all(bits).into_iter().map(move |b| (a, b)))
    {
        for (carry, values) in carries.clone() {
            let pairs = a
                .members()
                .flat_map(|x| b.members().map(move |y| (x.get(), y.get())));
            let inputs = pairs.flat_map(|(x, y)| values.clone().map(move |c| (x, y, c)));
            assert_eq!(
                a.carrying_add(b, carry).1,
                trit_of(inputs.clone().map(|(x, y, c)| x + y + c >= 1 << bits))
            );
            assert_eq!(
                a.borrowing_sub(b, carry).1,
                trit_of(inputs.map(|(x, y, c)| x < y + c))
            );
        }
    }
}

#[test]
fn relations_negate_and_swap() {
    for relation in RELATIONS {
        for (x, y) in words(3).flat_map(|x| words(3).map(move |y| (x, y))) {
            assert_ne!(relation.holds(x, y), relation.negated().holds(x, y));
            assert_eq!(relation.holds(x, y), relation.swapped().holds(y, x));
        }
    }
}

/// The table holds the left operand of each of these to its claim.
#[test]
fn the_right_operand_narrows_like_the_left() {
    for (a, b) in all(choose(3, 2))
        .into_iter()
        .flat_map(|a| all(choose(3, 2)).into_iter().map(move |b| (a, b)))
    {
        let swapped = |(x, y)| (y, x);
        for relation in RELATIONS {
            assert_eq!(
                a.assume(relation, b),
                b.assume(relation.swapped(), a).map(swapped)
            );
        }
        for result in all(choose(3, 2)) {
            for narrow in [backward::add, backward::and, backward::or, backward::xor] {
                assert_eq!(narrow(a, b, result), narrow(b, a, result).map(swapped));
            }
        }
    }
}

/// The table holds the shifts by a tnum to their claim.
#[test]
fn shifts_by_a_number_are_shifts_by_a_constant() {
    let bits = choose(5, 3);
    for a in all(bits) {
        for word in words(bits) {
            let (count, constant) = (word.get() as u32, Tnum::constant(word));
            assert_eq!((a << count, a >> count), (a << constant, a >> constant));
            assert_eq!(a.signed_shr_by(count), a.signed_shr(constant));
            for result in all(bits).into_iter().step_by(7) {
                let by_table = |op: Op| op.apply(&[a, constant, result]);
                assert_eq!(backward::shl(a, count, result), by_table(Op::BackShl));
                assert_eq!(backward::shr(a, count, result), by_table(Op::BackLshr));
                assert_eq!(
                    backward::signed_shr(a, count, result),
                    by_table(Op::BackAshr)
                );
            }
        }
    }
}

#[test]
fn a_sum_of_many_terms_is_optimal() {
    let mut random = Random::new(5);
    for _ in 0..repeats(3000) {
        let terms: Vec<_> = (0..random.below(9))
            .map(|_| random.sparse_tnum(0u8, 3))
            .collect();
        let mut sums = std::collections::BTreeSet::from([0u8]);
        for term in &terms {
            let with_each = |sum: u8| term.members().map(move |x| sum.wrapping_add(x));
            sums = sums.into_iter().flat_map(with_each).collect();
        }
        let best = Tnum::from_values(sums);
        assert_eq!(Some(terms.iter().copied().sum()), best, "{terms:?}");
        assert_eq!(
            Tnum::sum_of(terms.clone()),
            best.filter(|_| !terms.is_empty())
        );
    }
}
