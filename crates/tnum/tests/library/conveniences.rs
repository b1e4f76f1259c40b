//! The short forms that a pass written with this library leans on.

use tnum::{AnyWord, DynWord, Tnum, Trit, Word};

use crate::support::{t, trits, width};

#[test]
fn constructors_work_in_constants_and_in_generic_code() {
    const TOP: Tnum<u16> = Tnum::unknown();
    const FIVE: Tnum<u8> = Tnum::const_from(5);
    const ALIGNED: Tnum = Tnum::<u64>::const_masked(0xf, 0xf8);
    assert!(TOP.is_unknown() && !TOP.is_constant());
    assert!(FIVE.is_constant() && !FIVE.is_unknown());
    assert_eq!((FIVE, ALIGNED), (5.into(), t("0bxxxxx111")));

    fn forget<W: AnyWord>(a: Tnum<W>) -> Tnum<W> {
        Tnum::unknown_like(a.value())
    }
    assert_eq!(forget(trits("0b101")), trits("0bxxx"));
    assert_eq!(
        Tnum::from_known(ALIGNED.zeros(), ALIGNED.value()),
        Some(ALIGNED)
    );
    assert_eq!(Tnum::from_known(3u8, 2), None);
    assert_eq!(Tnum::signed_constant(-3), t("-3"));
    assert_eq!(DynWord::wrapping_signed(-3, width(4)).get(), 13);
    assert_eq!(FIVE.resize(FIVE.dyn_width()), trits("0b00000101"));
}

#[test]
#[allow(clippy::op_ref)]
fn constants_and_references_are_operands() {
    let (a, b) = (t("0b1x0"), t("0b11"));
    assert_eq!(
        [&a + &b, &a + b, a + &b, &a + 3, 3u64 + a, 3 + a],
        [a + b; 6]
    );
    assert_eq!((9 - a, &a << 1, -&a, !&a), (t("9") - a, a << 1, -a, !a));
    let mut narrow = trits("0b01x0");
    assert_eq!([narrow + 1, narrow + 17, narrow - -1], [trits("0b01x1"); 3]);
    narrow &= narrow.constant_like(!2);
    assert_eq!(narrow, trits("0b0100"));
}

/// More forms of an operator can leave the compiler unable to choose.
#[test]
fn the_word_is_still_inferred() {
    let annotated: Tnum<u8> = Tnum::unknown() & 0xf;
    let from_suffix = Tnum::unknown() & 0xfu128;
    let from_use = Tnum::unknown() & 0xf;
    assert!(from_use.contains(3u16));
    assert_eq!(from_suffix.cast(), annotated + Tnum::constant(0));

    fn never_named() -> u32 {
        let byte = Tnum::unknown() & 0xff;
        byte.mask().max(1)
    }
    assert_eq!(never_named(), 0xff);

    fn plus<W: Word>(a: Tnum<W>, word: W) -> u128 {
        (a + word).value().into()
    }
    assert_eq!(plus(annotated, 16), 16);
}

#[test]
fn trits_have_the_logic_of_their_members() {
    let members = |trit: Trit| trit.known().map_or(vec![false, true], |bit| vec![bit]);
    let all = [Trit::Zero, Trit::One, Trit::Unknown];
    for (a, b) in all.into_iter().flat_map(|a| all.map(|b| (a, b))) {
        let image = |logic: fn(bool, bool) -> bool| {
            let with = |x| members(b).into_iter().map(move |y| u8::from(logic(x, y)));
            Tnum::from_values(members(a).into_iter().flat_map(with)).unwrap()
        };
        assert_eq!(
            [a & b, a | b, a ^ b].map(Tnum::from),
            [
                image(|x, y| x & y),
                image(|x, y| x | y),
                image(|x, y| x ^ y)
            ]
        );
    }
    assert_eq!(Tnum::<DynWord>::from(Trit::Unknown), trits("0bx"));
}

#[test]
fn constants_print_as_integers_and_strings_do() {
    macro_rules! printed {
        ($number:expr, $text:expr) => {
            format!(
                "{0:x} {0:#X} {0:#08x} {0:<7x} {0:*^+#9x} {0:7b} {0:>#09b} {1:12} {1:-^13} {1:>9.4}",
                $number, $text
            )
        };
    }
    for value in [0u8, 9, 0xab] {
        let expected = printed!(value, format!("{value:#010b}"));
        assert_eq!(
            printed!(Tnum::constant(value), Tnum::constant(value)),
            expected
        );
    }
    let word = DynWord::wrapping(171, width(9));
    assert_eq!(
        format!("{word} {word:#x} {word:X} {word:b}"),
        "171 0xab AB 10101011"
    );
}
