//! Inputs on which Linux, LLVM, GCC or their users once went wrong, named by commit or report.

use tnum::published::union_mul;
use tnum::{Relation, Scalar, Tnum};

use crate::support::{t, trits};

#[test]
fn linux_0af2ffc93a4b_shifts_in_the_sign_of_32_bits() {
    let a: Tnum<u32> = "(0xcf800000; 0x3077fff0)".parse().unwrap();
    assert_eq!(
        a.signed_shr_by(1).kernel_form().to_string(),
        "(0xe7c00000; 0x183bfff8)"
    );
}

#[test]
fn linux_1df7dad4d5c4_multiplies_by_three() {
    assert_eq!(t("0bx1") * 3, t("0bx0x1"));
}

#[test]
fn linux_still_loses_a_bit_of_this_product() {
    assert_eq!(t("0bxx1") * 7, t("0bxx0xx1"));
    assert_ne!(union_mul(t("7"), t("0bxx1")), t("0bxx0xx1"));
}

#[test]
fn llvm_86671_and_189528_multiply() {
    assert_eq!(trits("0bxx1x") * trits("0bxx01"), trits("0bxx1x"));
    assert_eq!(trits("0b00x1") * trits("0b0101"), trits("0bx1x1"));
}

#[test]
fn llvm_84212_takes_a_distance() {
    assert_eq!(trits("0bxxx1").abs_diff(trits("0b1000")), trits("0b0xx1"));
}

#[test]
fn llvm_209360_and_210262_divide() {
    assert_eq!(t("0b11xx") / 1, t("0b11xx"));
    assert_eq!(t("0b001x") % t("0b1xxx"), t("0b001x"));
}

#[test]
fn gcc_of_august_2021_subtracts() {
    assert_eq!(t("7") - t("0bx0x"), t("0bx1x"));
}

#[test]
fn linux_a657182a5c51_takes_a_range_for_a_bounds_check() {
    assert_eq!(Tnum::range(0, 2), Some(t("0bxx")));
    assert!(!Scalar::range(0u64, 2).unwrap().contains(3));
}

#[test]
fn linux_ae67b9fb8c4e_sign_extends() {
    let (a, extended) = (t("(0xfe; 0x1)"), t("(0xfffffffffffffffe; 0x1)"));
    assert_eq!(a.sign_extend(8), extended);
    assert_eq!(Scalar::from(a).sign_extend(8), extended.into());
}

#[test]
fn linux_049c4e13714e_knows_the_low_half() {
    let result = Scalar::from(t("(0x1; 0xffffffff00000000)")) & 0x1_0000_0002;
    assert_eq!(result.tnum(), t("(0x0; 0x100000000)"));
    assert_eq!(result.cast::<u32>().as_constant(), Some(0));
}

#[test]
fn linux_efc11a667878_finds_the_one_member_in_range() {
    let a = Scalar::from(t("(0xe00; 0x100)")).within(0xe01, 0xf00);
    assert_eq!(a, Some(Scalar::constant(0xf00)));
}

#[test]
fn linux_f2d67fec0b43_truncates_a_range() {
    assert_eq!(
        Scalar::range(1u64, (1 << 32) + 1).unwrap().cast::<u32>(),
        Scalar::unknown()
    );
}

#[test]
fn linux_10bf4e83167c_refines_by_a_32_bit_branch() {
    let r = Scalar::range(1, u64::MAX).unwrap();
    let (low, _) = r
        .cast::<u32>()
        .assume(Relation::Ule, Scalar::constant(1))
        .unwrap();
    assert_eq!(
        Some(r.meet_low(low).unwrap().cast::<u32>()),
        Scalar::range(0, 1)
    );
}

#[test]
fn systemd_34650_adds_a_complement() {
    let x = Scalar::range(0u64, 159).unwrap();
    assert_eq!((!x + 160, (x ^ u64::MAX) + 160), (x, x));
}
