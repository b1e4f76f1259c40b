//! Every method of `Scalar` that takes two words, where their widths differ. The narrower
//! operand's members are zero-extended.

use tnum::{DynWord, Relation, Scalar, Trit};

use crate::sets::*;
use crate::support::{RELATIONS, width, words};

const WIDE: u32 = 3;

fn wide(x: DynWord) -> DynWord {
    DynWord::wrapping(x.get(), width(WIDE))
}

fn wide_members(a: Scalar<DynWord>) -> Vec<DynWord> {
    members(a).into_iter().map(wide).collect()
}

/// Each pair of a narrow and a wide scalar, in both orders.
fn each_mixed_pair(check: impl Fn(Scalar<DynWord>, Scalar<DynWord>)) {
    let wides = some_scalars(WIDE);
    for a in [some_scalars(1), some_scalars(2)].concat() {
        for &b in &wides {
            check(a, b);
            check(b, a);
        }
    }
}

#[test]
fn a_wide_number_between_the_halves_is_no_member() {
    let (byte, word) = (
        |x| DynWord::wrapping(x, width(8)),
        |x| DynWord::wrapping(x, width(32)),
    );
    let s = Scalar::signed_range(byte(255), byte(1)).unwrap();
    let hundred = Scalar::constant(word(100));
    assert!(!s.contains(word(100)) && !hundred.is_subset(s) && s.contains(word(255)));
    assert_eq!((s.meet(hundred), hundred.meet(s)), (None, None));
    assert_eq!(s.next_member(word(2)), Some(word(255)));
    assert_eq!(s.previous_member(word(100)), Some(word(1)));
}

#[test]
fn queries_and_the_lattice_follow_the_members() {
    each_mixed_pair(|a, b| {
        let (in_a, in_b) = (wide_members(a), wide_members(b));
        let those =
            |keep: &dyn Fn(DynWord) -> bool| hull(in_a.iter().copied().filter(|&x| keep(x)));
        assert_eq!(
            a.is_subset(b),
            in_a.iter().all(|x| in_b.contains(x)),
            "{a}; {b}"
        );
        assert_eq!(a.meet(b), those(&|x| in_b.contains(&x)), "{a}; {b}");
        assert_eq!(Some(a.join(b)), hull([&in_a[..], &in_b].concat()));
        assert!(a.join(b).is_subset(a.widen(b)));

        let counts = b
            .members()
            .map(DynWord::get)
            .filter(|&count| count < a.width().into());
        assert_eq!(
            a.checked_count(b),
            hull(counts.map(|count| DynWord::wrapping(count, width(a.width()))))
        );

        let (from, to) = (b.signed_least(), b.signed_greatest());
        assert_eq!(a.contains(from), in_a.contains(&wide(from)));
        assert_eq!(
            a.next_member(from),
            those(&|x| x >= wide(from)).map(Scalar::least)
        );
        assert_eq!(
            a.previous_member(to),
            those(&|x| x <= wide(to)).map(Scalar::greatest)
        );
        assert_eq!(
            a.within(from, to),
            those(&|x| (wide(from)..=wide(to)).contains(&x))
        );
        let signed = wide(from).get_signed()..=wide(to).get_signed();
        assert_eq!(
            a.signed_within(from, to),
            those(&|x| signed.contains(&x.get_signed()))
        );
    });
}

#[test]
fn ranges_take_ends_of_two_widths() {
    for (x, y) in words(2).flat_map(|x| words(WIDE).map(move |y| (x, y))) {
        assert_eq!(Scalar::range(x, y), Scalar::range(wide(x), y));
        assert_eq!(Scalar::range(y, x), Scalar::range(y, wide(x)));
        assert_eq!(Scalar::signed_range(x, y), Scalar::signed_range(wide(x), y));
        assert_eq!(Scalar::signed_range(y, x), Scalar::signed_range(y, wide(x)));
    }
}

#[test]
fn branches_follow_the_members() {
    each_mixed_pair(|a, b| {
        let pairs: Vec<_> = member_pairs(a, b)
            .map(|(x, y)| (wide(x), wide(y)))
            .collect();
        for relation in RELATIONS {
            let taken = || pairs.iter().filter(|&&(x, y)| relation.holds(x, y));
            let best = hull(taken().map(|pair| pair.0)).zip(hull(taken().map(|pair| pair.1)));
            let narrowed = a.assume(relation, b);
            if matches!(relation, Relation::AnyBit | Relation::NoBit) {
                let holds = |(x, y): &(_, _)| {
                    narrowed.is_some_and(|(a, b)| a.contains(*x) && b.contains(*y))
                };
                assert!(taken().all(holds));
            } else {
                assert_eq!(narrowed, best, "{a} {relation:?} {b}");
                assert_eq!(
                    a.compare(relation, b) == Trit::One,
                    taken().count() == pairs.len()
                );
            }
        }
        assert_eq!(Some(a.min(b)), hull(pairs.iter().map(|&(x, y)| x.min(y))));
        assert_eq!(Some(a.max(b)), hull(pairs.iter().map(|&(x, y)| x.max(y))));
    });
}

#[test]
fn operators_hold_every_result_and_are_no_worse_than_after_a_cast() {
    each_mixed_pair(|a, b| {
        let (wide_a, wide_b) = (a.resize(width(WIDE)), b.resize(width(WIDE)));
        let total = binary_operators()
            .map(|(op, operator)| (op, Some(operator(a, b)), Some(operator(wide_a, wide_b))));
        let partial = further_operators()
            .into_iter()
            .filter(|(op, ..)| op.arity() == 2);
        let partial =
            partial.map(|(op, operator, _)| (op, operator(a, b), operator(wide_a, wide_b)));
        for (op, result, after_cast) in total.into_iter().chain(partial) {
            let mut results =
                member_pairs(a, b).filter_map(|(x, y)| concrete(op, wide(x), wide(y)));
            assert!(
                results.all(|z| result.is_some_and(|all| all.contains(z))),
                "{op}({a}; {b})"
            );
            let is_no_worse = |result: Scalar<_>| {
                result.width() == WIDE && after_cast.is_some_and(|all| result.is_subset(all))
            };
            assert!(result.is_none_or(is_no_worse), "{op}({a}; {b})");
        }
    });
}
