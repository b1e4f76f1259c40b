//! The lattice, the Galois connection, and the Rust traits.

use std::collections::HashSet;

use tnum::{DynWord, Scalar, Tnum, Width};

use crate::effort::{bytes, choose};
use crate::support::{Dyn, all, t, trits, width, words};

/// A set of 3-bit numbers, one bit each.
type Set = u8;

fn alpha(set: Set) -> Option<Dyn> {
    Tnum::from_values(words(3).filter(|word| set >> word.get() & 1 == 1))
}

fn gamma(tnum: Option<Dyn>) -> Set {
    tnum.into_iter()
        .flatten()
        .fold(0, |set, member| set | 1 << member.get())
}

fn below(a: Option<Dyn>, b: Option<Dyn>) -> bool {
    a.is_none_or(|a| b.is_some_and(|b| a.is_subset(b)))
}

fn lattice() -> Vec<Option<Dyn>> {
    all(3).into_iter().map(Some).chain([None]).collect()
}

#[test]
fn abstraction_is_monotone() {
    for (small, extra) in (0..=255)
        .step_by(choose(1, 85))
        .flat_map(|small| (0..=255).map(move |extra| (small, extra)))
    {
        assert!(below(alpha(small), alpha(small | extra)));
    }
}

#[test]
fn concretization_is_monotone_and_reflects_the_order() {
    for a in lattice() {
        for b in lattice() {
            assert_eq!(below(a, b), gamma(a) & !gamma(b) == 0);
        }
    }
}

#[test]
fn abstracting_then_concretizing_is_extensive() {
    assert!((0..=255).all(|set| set & !gamma(alpha(set)) == 0));
}

#[test]
fn concretizing_then_abstracting_is_reductive_and_even_the_identity() {
    assert!(lattice().into_iter().all(|tnum| alpha(gamma(tnum)) == tnum));
}

#[test]
fn join_and_meet_are_those_of_the_sets() {
    for a in all(3) {
        for b in all(3) {
            let (in_a, in_b) = (gamma(Some(a)), gamma(Some(b)));
            assert_eq!(Some(a.join(b)), alpha(in_a | in_b));
            assert_eq!(gamma(a.meet(b)), in_a & in_b);
            assert_eq!(a.overlaps(b), in_a & in_b != 0);
        }
    }
}

#[test]
fn members_are_those_of_the_definition_from_either_end() {
    for a in bytes() {
        let expected: Vec<u8> = (0..=255).filter(|x| x & !a.mask() == a.value()).collect();
        assert!(a.members().eq(expected.iter().copied()));
        assert!(a.members().rev().eq(expected.iter().rev().copied()));
        assert!((0..=255).all(|x| a.contains(x) == expected.contains(&x)));
        assert_eq!(a.member_count(), Some(expected.len() as u128));
        assert_eq!(a.as_constant(), (expected.len() == 1).then(|| expected[0]));
        let mut members = a.members();
        for left in (0..=expected.len()).rev() {
            assert_eq!(members.size_hint(), (left, Some(left)));
            let member = if left % 2 == 0 {
                members.next()
            } else {
                members.next_back()
            };
            assert_eq!(member.is_some(), left > 0);
        }
    }
}

#[test]
fn huge_tnums_count_without_overflow() {
    assert_eq!(Tnum::<u64>::unknown().member_count(), Some(1 << 64));
    assert_eq!(Tnum::<u128>::unknown().member_count(), None);
    assert_eq!(
        Tnum::<u128>::unknown().members().size_hint(),
        (usize::MAX, None)
    );
    assert_eq!(
        Tnum::<u128>::unknown().members().next_back(),
        Some(u128::MAX)
    );
}

#[test]
fn subsets_are_each_listed_once() {
    assert_eq!(Tnum::<u8>::all().collect::<HashSet<_>>().len(), 6561);
    for a in all(choose(4, 2)) {
        let expected: HashSet<_> = all(choose(4, 2))
            .into_iter()
            .filter(|b| b.is_subset(a))
            .collect();
        assert_eq!(a.subsets().count(), expected.len());
        assert_eq!(a.subsets().collect::<HashSet<_>>(), expected);
    }
}

#[test]
fn constructors_refuse_what_is_not_well_formed() {
    assert_eq!(Tnum::new(0b11u8, 0b10), None);
    assert_eq!(Tnum::new(0b01, 0b10), Some(t("0bx1")));
    assert_eq!(Tnum::<u8>::from_values([]), None);
    assert_eq!(
        (Width::new(0), Width::new(129), Width::new(128)),
        (None, None, Some(Width::MAX))
    );
    assert_eq!(DynWord::new(8, width(3)), None);
    let seven = DynWord::new(7, width(3)).unwrap();
    assert_eq!(
        (seven.get(), seven.get_signed(), seven.width().to_string()),
        (7, -1, "3".into())
    );
}

#[test]
fn words_of_mixed_widths_make_a_tnum_of_the_wider() {
    let word = |bits, of| DynWord::wrapping(bits, width(of));
    assert_eq!(Tnum::new(word(4, 3), word(1, 1)), Some(trits("0b10x")));
    assert_eq!(Tnum::new(word(1, 1), word(4, 3)), Some(trits("0bx01")));
    assert_eq!(Tnum::range(word(1, 1), word(3, 3)), Some(trits("0b0xx")));
    assert_eq!(trits("0bx").meet(trits("0bxx1")), Some(trits("0b001")));
    assert_eq!(trits("0bx").next_member(word(2, 3)), None);
    assert_eq!(trits("0bx").previous_member(word(2, 3)), Some(word(1, 3)));
    assert!(!trits("0bx").contains(word(2, 3)) && trits("0bx0x").contains(word(1, 1)));
}

#[test]
fn operators_take_constants_and_assign() {
    macro_rules! run {
        ($start:expr) => {{
            let mut a = $start;
            a += 9;
            a -= 2;
            a *= 6;
            a /= 4;
            a %= 11;
            a |= 0x30;
            a &= 0x1f;
            a ^= 5;
            a <<= 67;
            a >>= 1;
            a += a;
            a.as_constant()
        }};
    }
    assert_eq!(run!(Tnum::from(3u64)), Some(136));
    assert_eq!(run!(Scalar::from(3u64)), Some(136));
}
