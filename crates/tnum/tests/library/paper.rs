//! The worked examples of Vishwanathan, Shachnai, Narayana and Nagarakatte (CGO 2022).

use tnum::Tnum;
use tnum::published::{kern_mul, our_mul};

use crate::support::{t, trits};

#[test]
fn the_two_abstractions_of_the_lattice_figure() {
    assert_eq!(Tnum::from_values([1, 2, 3]), Some(t("0bμμ")));
    assert!(t("0bμμ").members().eq([0, 1, 2, 3]));
    assert_eq!(Tnum::from_values([2, 3]), Some(t("0b1μ")));
    assert!(t("0b1μ").members().eq([2, 3]));
}

#[test]
fn the_multiplication_example_and_its_partial_products() {
    let (p, q) = (t("0bμ01"), t("0bμ10"));
    assert_eq!(
        (p.value(), p.mask(), q.value(), q.mask()),
        (0b001, 0b100, 0b010, 0b100)
    );
    let (acc_v, acc_m) = (t("0b010"), t("0bμ00") + t("0bμμ000"));
    assert_eq!(our_mul(p, q), acc_v + acc_m);
    assert_eq!(our_mul(p, q), t("0bμμμ10"));
}

#[test]
fn the_example_of_sums_split_into_values_and_masks() {
    let (first, second) = (t("0b1μ0"), t("0b01μ"));
    let split = t("0b110") + t("0b0μμ");
    assert!(
        first
            .members()
            .all(|x| second.members().all(|y| split.contains(x + y)))
    );
}

#[test]
fn the_incomparable_products_at_9_bits() {
    let (p, q) = (trits("0b000000011"), trits("0b011μ011μμ"));
    assert_eq!(kern_mul(p, q), trits("0bμμμμ0μμμμ"));
    assert_eq!(our_mul(p, q), trits("0b0μμμμμμμμ"));
    assert_eq!(p * q, trits("0b0μ1μ0μμμμ"));
}

#[test]
fn the_open_problems_example_keeps_its_correlation() {
    let (p, q) = (t("0b11"), t("0bμ1"));
    assert_eq!(our_mul(q, p), t("0bμμμ1"));
    assert_eq!(p * q, t("0bμ0μ1"));
}

#[test]
fn the_three_observations() {
    let (x, one) = (t("0bμ"), t("1"));
    assert_ne!((x + one) + one, x + (one + one));
    assert_ne!((x + one) - one, x);
    let bytes = || Tnum::<u8>::all().flat_map(|p| Tnum::all().map(move |q| (p, q)));
    assert!(bytes().any(|(p, q)| kern_mul(p, q) != kern_mul(q, p)));
    assert!(bytes().any(|(p, q)| our_mul(p, q) != our_mul(q, p)));
}
