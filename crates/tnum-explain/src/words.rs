//! Numbers and objects as a person reads them.

use crate::evidence::Kind;
use crate::number::{Scalar, signed_range};

/// Small numbers in decimal, with their sign, and others in hexadecimal.
pub(crate) fn number(value: u64) -> String {
    match value.cast_signed() {
        small @ -0xf_ffff..=0xf_ffff => small.to_string(),
        negative @ -0xffff_ffff..0 => format!("-{:#x}", negative.unsigned_abs()),
        _ => format!("{value:#x}"),
    }
}

/// The narrower of the signed and the unsigned range.
pub(crate) fn range(scalar: Scalar) -> String {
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

/// The range and the trits. A long run of one trit is written once, with its length.
pub(crate) fn scalar(scalar: Scalar) -> String {
    const LONG_RUN: usize = 13;
    if scalar == Scalar::unknown() {
        return "anything".into();
    }
    if scalar.as_constant().is_some() {
        return range(scalar);
    }
    let trits: Vec<char> = format!("{:b}", scalar.tnum()).chars().collect();
    let runs = trits.chunk_by(char::eq).map(|run| match run.len() {
        ..LONG_RUN => run.iter().collect(),
        length => format!("{}{{{length}}}", run[0]),
    });
    format!("{}, 0b{}", range(scalar), runs.collect::<String>())
}

/// A number, or a pointer as its object plus its offset.
pub(crate) fn value(kind: Kind, known: Scalar) -> String {
    let base = match kind {
        Kind::Number => return scalar(known),
        Kind::Stack => "frame pointer",
        _ => noun(kind),
    };
    match known.as_constant() {
        Some(0) => base.into(),
        Some(offset) if offset.cast_signed() < 0 => format!("{base} - {}", offset.wrapping_neg()),
        _ => format!("{base} + {}", scalar(known)),
    }
}

pub(crate) fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::Number => "number",
        Kind::Stack => "stack frame",
        Kind::MapValue => "map value",
        Kind::MapKey => "map key",
        Kind::Memory => "memory block",
        Kind::Packet => "packet",
        Kind::PacketMeta => "metadata area",
        Kind::PacketEnd => "packet end",
        Kind::Context => "context",
        Kind::Other => "pointer",
    }
}

/// Such as `a 64-byte map value`.
pub(crate) fn object(kind: Kind, size: Option<u64>) -> String {
    let Some(size) = size else {
        return format!("the {}", noun(kind));
    };
    let digits = size.to_string();
    let is_eleven_or_eighteen = digits.len() % 3 == 2 && matches!(&digits[..2], "11" | "18");
    let article = if digits.starts_with('8') || is_eleven_or_eighteen {
        "an"
    } else {
        "a"
    };
    format!("{article} {size}-byte {}", noun(kind))
}

/// The bytes from `first` to `last`, which on the stack count from the frame pointer.
pub(crate) fn bytes(kind: Kind, first: i128, last: i128) -> String {
    let at = |offset: i128| match kind {
        Kind::Stack => format!("fp{offset:+}"),
        _ => offset.to_string(),
    };
    match first == last {
        true => format!("byte {}", at(first)),
        false => format!("bytes {} to {}", at(first), at(last)),
    }
}

pub(crate) fn byte_count(count: impl Into<i128>) -> String {
    match count.into() {
        1 => "1 byte".into(),
        count => format!("{count} bytes"),
    }
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn list(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} and {last}", most.join(", ")),
    }
}

pub(crate) const STOPPED_AT_ARITHMETIC: &str = "the kernel stopped at this arithmetic, so the \
    verdict is about the pointer alone: the access, with its own offset and size, is not in the log";
