//! Numbers as a person reads them.

use crate::number::{Scalar, signed_range};

/// Small numbers in decimal, with their sign, and others in hexadecimal.
pub fn number(value: u64) -> String {
    match value.cast_signed() {
        small @ -0xf_ffff..=0xf_ffff => small.to_string(),
        negative @ -0xffff_ffff..0 => format!("-{:#x}", negative.unsigned_abs()),
        _ => format!("{value:#x}"),
    }
}

/// The narrower of the signed and the unsigned range.
pub fn range(scalar: Scalar) -> String {
    let unsigned = |value: u64| match value.cast_signed() < 0 {
        true => format!("{value:#x}"),
        false => number(value),
    };
    let (least, greatest) = signed_range(scalar);
    if least == greatest {
        number(scalar.least())
    } else if greatest.abs_diff(least) <= scalar.greatest() - scalar.least() && least > i64::MIN {
        format!("{}..={}", number(least as u64), number(greatest as u64))
    } else {
        format!(
            "{}..={}",
            unsigned(scalar.least()),
            unsigned(scalar.greatest())
        )
    }
}

/// Such as `bytes 8 to 11`. `at` spells an offset.
pub fn byte_range(first: i64, size: u64, at: impl Fn(i128) -> String) -> String {
    let last = i128::from(first) + i128::from(size) - 1;
    match size {
        1 => format!("byte {}", at(last)),
        _ => format!("bytes {} to {}", at(first.into()), at(last)),
    }
}

/// Such as `4 bytes`.
pub fn byte_count(count: impl Into<i128>) -> String {
    match count.into() {
        1 => "1 byte".into(),
        count => format!("{count} bytes"),
    }
}

/// `a`, `a and b`, `a, b and c`.
pub fn list(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} and {last}", most.join(", ")),
    }
}
