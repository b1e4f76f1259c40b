//! The text and serde forms. Users store them, so a literal here may never change.

use tnum::{DynWord, ParseErrorKind::*, Tnum};

use crate::effort::{choose, repeats};
use crate::support::{Dyn, Random, t, trits, width};

#[test]
fn both_forms_round_trip_at_every_width() {
    let mut random = Random::new(5);
    for bits in (1..=128).cycle().take(choose(10_000, 128)) {
        let a = random.tnum(DynWord::wrapping(0, width(bits)));
        assert_eq!(a.to_string().parse(), Ok(a));
        for text in [
            a.to_string(),
            format!("{a:#b}"),
            a.kernel_form().to_string(),
        ] {
            assert_eq!(Tnum::parse_with_width(&text, width(bits)), Ok(a));
            assert_eq!(text.parse(), Ok(a.cast::<u128>()));
        }
        let rounded = Tnum::parse_with_width(&format!("{a:#036x}"), width(bits)).unwrap();
        assert!(a.is_subset(rounded));
        assert_eq!(format!("{rounded:x}"), format!("{a:x}"));
    }
}

#[test]
fn a_top_digit_may_be_cut_short() {
    let read = |text, bits| Tnum::parse_with_width(text, width(bits)).ok();
    assert_eq!(read("0x?5", 5), Some(trits("0bx0101")));
    assert_eq!(read("0x0_?", 3), Some(trits("0bxxx")));
    for (text, bits) in [("0x?5", 4), ("0x??5", 5), ("0x2?", 5), ("0x1?", 3)] {
        assert_eq!(read(text, bits), None, "{text}");
    }
}

#[test]
fn prints_as_released() {
    let a = Tnum::new(0x14u8, 0x02).unwrap();
    assert_eq!(
        format!("{a} {a:?} {}", a.kernel_form()),
        "0b000101x0 0b000101x0 (0x14; 0x2)"
    );
    assert_eq!(
        format!("{a:b} {a:#b} {a:#09b} {:b}", t("0")),
        "101x0 0b101x0 0b00101x0 0"
    );
    assert_eq!(
        format!("{a:>11}|{:<12}|", a.kernel_form()),
        " 0b000101x0|(0x14; 0x2) |"
    );
}

#[test]
fn reads_every_form() {
    let forms = [
        ("12", 12, 0),
        (" 1_000\u{a0}", 1000, 0),
        ("00", 0, 0),
        ("-3", 0xfffd, 0),
        ("-0x8000", 0x8000, 0),
        ("0X1F", 0x1f, 0),
        ("0x1?", 0x10, 0xf),
        ("0b01x0", 4, 2),
        ("0B1_xX?μµ", 0x20, 0x1f),
        ("0b0000_0000_0000_0000_0001", 1, 0),
        ("(0x4; 0x2)", 4, 2),
        ("( 4;2 )", 4, 2),
        ("var_off=(0x0; 0xff)", 0, 0xff),
        ("var_off = (0x0; 0xff)", 0, 0xff),
    ];
    for (text, value, mask) in forms {
        assert_eq!(text.parse().ok(), Tnum::<u16>::new(value, mask), "{text}");
    }
    assert_eq!(trits("0b00_x").width(), 3);
}

#[test]
fn refuses_with_place_and_cause() {
    let faults = [
        ("", NoDigits, 0),
        (" 0b_", NoDigits, 3),
        ("-", NoDigits, 1),
        ("0b12", InvalidDigit, 3),
        ("0x1x", InvalidDigit, 3),
        ("2?", InvalidDigit, 1),
        ("1 2", InvalidDigit, 1),
        ("é", InvalidDigit, 0),
        ("-0bx", InvalidDigit, 1),
        ("1x0", BareTrits, 0),
        ("010", LeadingZero, 0),
        ("256", TooWide, 0),
        ("-129", TooWide, 0),
        ("0x?00", TooWide, 0),
        ("340282366920938463463374607431768211456", TooWide, 0),
        ("(0; 0x100)", TooWide, 4),
        ("(1, 2)", MalformedPair, 0),
        ("(1; 2", MalformedPair, 0),
        ("(0x?; 0)", MalformedPair, 1),
        ("var_off(1; 2)", MalformedPair, 7),
        ("var_off=3", MalformedPair, 8),
        ("(3; 2)", Overlap, 0),
    ];
    for (text, kind, offset) in faults {
        let error = text.parse::<Tnum<u8>>().unwrap_err();
        assert_eq!((error.kind(), error.offset()), (kind, offset), "{text}");
    }
    let message = " 1x0".parse::<Tnum>().unwrap_err().to_string();
    assert_eq!(message, "at byte 1: trits need the prefix 0b, as in 0b1x0");
    assert_eq!("12".parse::<Dyn>().unwrap_err().kind(), NoWidth);
    assert_eq!(
        format!("0b{}", "0".repeat(129))
            .parse::<Dyn>()
            .unwrap_err()
            .kind(),
        TooWide
    );
}

#[test]
fn no_text_panics() {
    let pieces = [
        "0", "1", "9", "b", "x", "?", "μ", "_", "-", "(", ")", ";", " ", "var_off", "=",
    ];
    let mut random = Random::new(6);
    let mut accepted = 0;
    for _ in 0..repeats(200_000) {
        let text: String = (0..random.below(8))
            .map(|_| pieces[random.below(15) as usize])
            .collect();
        match text.parse::<Tnum<u8>>() {
            Ok(_) => accepted += 1,
            Err(error) => assert!(text.is_char_boundary(error.offset()), "{text}"),
        }
    }
    assert!(accepted > repeats(1000));
}

#[cfg(feature = "serde")]
#[test]
fn the_serde_form_is_the_displayed_string() {
    let stored = r#"["0b000101x0","0b1x0"]"#;
    let both = (Tnum::new(0x14u8, 0x02).unwrap(), trits("0b1x0"));
    assert_eq!(serde_json::to_string(&both).unwrap(), stored);
    assert_eq!(
        serde_json::from_str::<(Tnum<u8>, Dyn)>(stored).unwrap(),
        both
    );
    let error = |json| {
        serde_json::from_str::<Tnum<u8>>(json)
            .unwrap_err()
            .to_string()
    };
    assert!(error(r#""(3; 1)""#).contains("overlaps"));
    assert!(error("3").contains("expected a string"));
}
