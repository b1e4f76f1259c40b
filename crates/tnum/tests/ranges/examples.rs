//! Facts that `Scalar` and `Register` keep at real widths, which a merely sound operator could lose.

use tnum::{NoWrap, Register, Relation, Scalar, Trit};

use crate::support::t;

fn range(low: u64, high: u64) -> Scalar {
    Scalar::range(low, high).unwrap()
}

#[test]
fn widening_keeps_alignment_and_the_bounds_that_hold_still() {
    let head = Scalar::constant(8u64).widen(Scalar::constant(12));
    assert_eq!((head.least(), head.greatest()), (8, i64::MAX as u64 - 3));
    assert_eq!(head.widen(head + 4).tnum().known_trailing_zeros(), 2);
    let low_bits = Scalar::from(t("0bx0x")).widen(Scalar::constant(8));
    assert_eq!(low_bits.tnum(), t("0x????_????_????_????") & !(1 << 63 | 2));
}

#[test]
fn a_shift_tries_only_the_counts_in_range() {
    // As a tnum, this count could be anything up to 15.
    let power = Scalar::constant(1) << range(7, 8);
    assert_eq!(power.members().collect::<Vec<_>>(), [128, 256]);
    let almost_all = Scalar::constant(1) << range(1, 63);
    assert_eq!(almost_all.least(), 2);
    assert_eq!(range(3, 5) << u32::MAX, range(3, 5) << 63);
}

#[test]
fn a_remainder_with_one_quotient_keeps_its_range() {
    assert_eq!(range(103, 105) % 100, range(3, 5));
}

#[test]
fn a_bit_test_raises_the_least_member() {
    let taken = range(0, 200).assume(Relation::AnyBit, Scalar::constant(0x30));
    assert_eq!(taken.map(|(tested, _)| tested.least()), Some(0x10));
}

#[test]
fn one_byte_has_nothing_to_swap_and_two_have() {
    let byte = Scalar::range(3u8, 5).unwrap();
    assert_eq!(byte.swap_bytes(), byte);
    assert_eq!(
        Scalar::constant(0x1234u16).swap_bytes(),
        Scalar::constant(0x3412)
    );
}

#[test]
fn squares_magnitudes_and_counts_have_their_ranges() {
    let ends = |scalar: Scalar<u32>| (scalar.least(), scalar.greatest());
    let byte = Scalar::<u8>::unknown().signed_cast::<u32>();
    assert_eq!(
        (ends(byte.square()), ends(byte.abs())),
        ((0, 16384), (0, 128))
    );
    let any = Scalar::<u32>::unknown();
    for count in [any.count_ones(), any.leading_zeros(), any.trailing_zeros()] {
        assert_eq!(ends(count), (0, 32));
    }
    assert_eq!(
        range(3, u64::MAX)
            .mul_assuming(10.into(), NoWrap::Unsigned)
            .map(Scalar::least),
        Some(30)
    );
    assert_eq!(range(3, 5).rotate_left(4.into()), range(3, 5) << 4);
}

/// Any register whose low half is in the signed range.
fn low_between(least: i32, greatest: i32) -> Register {
    let bound = |value: i32| Register::constant(value as u64);
    let (r, _) = Register::unknown()
        .assume_low(Relation::Sge, bound(least))
        .unwrap();
    r.assume_low(Relation::Sle, bound(greatest)).unwrap().0
}

#[test]
fn a_register_keeps_what_32_bit_instructions_learn() {
    let whole = |low: Scalar<u32>| Register::from(low).whole();
    assert_eq!(whole(low_between(0, 9).low() + 0), range(0, 9));
    assert_eq!(whole(low_between(1, 100).low() - 1), range(0, 99));
    assert_eq!(
        whole(Register::unknown().low().signed_shr_by(31) + 1),
        range(0, 1)
    );

    let error = low_between(-4095, 0);
    let extended = (error << 32).signed_shr_by(32);
    assert_eq!(
        Some(extended.whole()),
        Scalar::signed_range(-4095i64 as u64, 0)
    );
    assert_eq!(extended, error.sign_extend(32));
    assert_eq!(error << 32 >> 32, Register::from(error.low()));
}

#[test]
fn a_register_remembers_what_it_is_not() {
    let five = Register::constant(5);
    let (r, _) = Register::unknown().assume(Relation::Ne, five).unwrap();
    assert_eq!(r.compare(Relation::Eq, five), Trit::Zero);
    assert_eq!((r - 5).whole().least(), 1);
    let (r, _) = r.assume(Relation::Ne, 1 + five).unwrap();
    assert_eq!(r, Register::wrapping_range(7, 4));

    let (w, _) = Register::from(range(0, 9))
        .assume_low(Relation::Ne, five)
        .unwrap();
    assert_eq!(w.compare_low(Relation::Ne, five), Trit::One);
}

#[test]
fn a_32_bit_counter_stays_zero_extended() {
    let mut head = Register::constant(0);
    for _ in 0..3 {
        head = head.widen((head.low() + 4).into());
    }
    assert_eq!(head.whole(), Scalar::from(t("0x????_????")) & !3);
}
