//! The text and serde forms.

use tnum::{DynWord, ParseErrorKind as Kind, Register, Scalar};

use crate::effort::repeats;
use crate::register::random_register;
use crate::sets::{random_scalar, some_scalars};
use crate::support::Random;

#[test]
fn a_scalar_prints_its_three_parts_and_pads() {
    let scalar = Scalar::signed_range(-4i8 as u8, 4).unwrap() & 0xfc;
    let text = "0bxxxxxx00 in 0..=252, signed -4..=4";
    assert_eq!([scalar.to_string(), format!("{scalar:?}")], [text; 2]);
    assert_eq!(
        format!("{scalar:40}|{scalar:>40}|{scalar:·^41}|{scalar:3}"),
        format!("{text:40}|{text:>40}|{text:·^41}|{text:3}")
    );
}

#[test]
fn a_register_prints_only_what_its_whole_does_not_say() {
    let text = "(0x0; 0xf) in 0..=9, signed 0..=9, except 4..=5";
    let register: Register = "0..=9, except 4..=5".parse().unwrap();
    assert_eq!(format!("{register:>60}"), format!("{text:>60}"));
}

#[test]
fn what_is_printed_reads_back() {
    for scalar in [some_scalars(1), some_scalars(3)].concat() {
        assert_eq!(
            format!("{} bits: {scalar}", scalar.width()).parse(),
            Ok(scalar)
        );
    }
    let mut random = Random::new(5);
    for _ in 0..repeats(2000) {
        let (scalar, _) = random_scalar(&mut random, 0u64);
        assert_eq!(scalar.to_string().parse(), Ok(scalar));
        assert_eq!(scalar.to_string().parse(), Ok(Register::from(scalar)));
        let ((a, _), (b, _)) = (random_register(&mut random), random_register(&mut random));
        for register in [a, a.join(b), a.widen(b), a - b] {
            assert_eq!(register.to_string().parse(), Ok(register));
        }
    }
}

#[test]
fn parts_may_be_left_out_and_spaced_freely() {
    for (text, low, high) in [
        ("7", 7, 7),
        ("0bxx", 0, 3),
        (" 3 ..= 0x9\r\n", 3, 9),
        ("signed -5..=5,1..=127", 1, 5),
        ("(0x0; 0xf)in 2..=200", 2, 15),
    ] {
        assert_eq!(text.parse().ok(), Scalar::<u8>::range(low, high), "{text}");
    }
}

#[test]
fn a_bad_text_gives_its_cause_and_place() {
    for (text, kind, offset) in [
        ("", Kind::NoDigits, 0),
        ("0..9", Kind::MalformedRange, 0),
        ("-1..=1", Kind::MalformedRange, 0),
        ("0..=0b1x", Kind::MalformedRange, 4),
        ("0..=9,", Kind::MalformedRange, 6),
        ("0bx in", Kind::MalformedRange, 6),
        ("0..=9, low 0..=1", Kind::MalformedRange, 7),
        ("0..=", Kind::NoDigits, 4),
        ("0..=1é", Kind::InvalidDigit, 5),
        ("0..=256", Kind::TooWide, 4),
        ("signed 0..=128", Kind::TooWide, 11),
        ("9..=0", Kind::NoMembers, 0),
        ("0b1x in 0..=1", Kind::NoMembers, 8),
    ] {
        let error = text.parse::<Scalar<u8>>().unwrap_err();
        assert_eq!((error.kind(), error.offset()), (kind, offset), "{text}");
    }
    assert_eq!(
        "0..=9".parse::<Scalar<DynWord>>().unwrap_err().kind(),
        Kind::NoBitCount
    );
    for (text, kind, offset) in [
        ("except 1..=1, except 3..=3", Kind::MalformedRange, 14),
        ("except 2..=1", Kind::MalformedRange, 0),
        ("except 0..=0xffffffffffffffff", Kind::NoMembers, 0),
        ("0..=9, low 10..=11", Kind::NoMembers, 7),
        ("low 0..=0x100000000", Kind::TooWide, 8),
    ] {
        let error = text.parse::<Register>().unwrap_err();
        assert_eq!((error.kind(), error.offset()), (kind, offset), "{text}");
    }
}

#[cfg(feature = "serde")]
#[test]
fn serde_holds_the_text() {
    let pair = (
        Scalar::range(1u8, 2).unwrap(),
        Register::wrapping_range(9, 3),
    );
    let json = serde_json::to_string(&pair).unwrap();
    assert_eq!(json, format!(r#"["{}","{}"]"#, pair.0, pair.1));
    assert_eq!(serde_json::from_str(&json).ok(), Some(pair));
    let odd = pair.0.resize(crate::support::width(13));
    assert_eq!(
        serde_json::from_value(serde_json::json!(odd)).ok(),
        Some(odd)
    );
    assert!(serde_json::from_str::<Register>(r#""9..=3""#).is_err());
}
