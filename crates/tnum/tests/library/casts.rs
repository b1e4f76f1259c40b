//! Casts and fields, against Rust's own on each member.

use tnum::{DynWord, Tnum, Word};

use crate::effort::bytes;
use crate::support::{t, width};

fn image<W: Word>(a: Tnum<u8>, function: impl Fn(u8) -> W) -> Tnum<W> {
    Tnum::from_values(a.members().map(function)).unwrap()
}

#[test]
fn casts_are_those_of_the_members() {
    for a in bytes() {
        assert_eq!(a.cast::<u64>(), image(a, u64::from));
        assert_eq!(a.signed_cast::<u128>(), image(a, |x| x as i8 as u128));
        assert_eq!(a.signed_cast::<u32>().signed_cast::<u8>(), a);
        for to in [3, 8, 77].map(width) {
            assert_eq!(a.resize(to), image(a, |x| DynWord::wrapping(x.into(), to)));
            assert_eq!(
                a.signed_resize(to),
                image(a, |x| DynWord::wrapping(x as i8 as u128, to))
            );
        }
    }
}

#[test]
fn fields_are_those_of_the_members() {
    for a in bytes().step_by(5) {
        for bits in 0..11 {
            let ones = (1u32 << bits) - 1;
            assert_eq!(a.zero_extend(bits), image(a, |x| x & ones as u8));
            let extend =
                |x: u8| (u32::from(x).unbounded_shl(32 - bits) as i32).unbounded_shr(32 - bits);
            assert_eq!(a.sign_extend(bits), image(a, |x| extend(x) as u8));
            let high = Tnum::constant(0xa5);
            assert_eq!(
                high.concat(a, bits),
                image(a, |x| (0xa5 << bits | u32::from(x) & ones) as u8)
            );
            for from in 0..10 {
                assert_eq!(
                    a.extract(from, bits),
                    image(a, |x| (u32::from(x) >> from & ones) as u8)
                );
                let insert = |x: u8, field: u8| {
                    (u32::from(x) & !(ones << from) | (u32::from(field) & ones) << from) as u8
                };
                assert_eq!(a.insert(high, from, bits), image(a, |x| insert(x, 0xa5)));
                assert_eq!(high.insert(a, from, bits), image(a, |x| insert(0xa5, x)));
            }
        }
    }
}

#[test]
fn halves_are_the_kernels_subregisters() {
    let a = t("0x1234_567?_9abc_de?0");
    assert_eq!(
        (a.low_half(), a.high_half()),
        (t("0x9abc_de?0"), t("0x1234_567?"))
    );
    assert_eq!(
        a.with_low_half(t("0xff_0000_00?1")),
        t("0x1234_567?_0000_00?1")
    );
}

#[test]
fn huge_positions_do_not_panic() {
    let a = t("0x8?");
    assert_eq!((a.zero_extend(u32::MAX), a.sign_extend(u32::MAX)), (a, a));
    assert_eq!(
        (
            a.extract(u32::MAX, u32::MAX),
            a.insert(!a, u32::MAX, u32::MAX)
        ),
        (t("0"), a)
    );
    assert_eq!(a << u32::MAX, a << 63);
}
