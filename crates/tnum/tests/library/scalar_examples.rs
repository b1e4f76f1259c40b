//! Facts that `Scalar` keeps at real widths, which a merely sound operator could lose.

use tnum::{Relation, Scalar};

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
