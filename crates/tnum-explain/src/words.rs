//! Values and objects as a person reads them.

use tnum_model::number::Scalar;
use tnum_model::words::byte_range;
pub(crate) use tnum_model::words::{byte_count, list, number, range};

use crate::log::Kind;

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

/// Some bytes, which on the stack count from the frame pointer.
pub(crate) fn bytes(kind: Kind, first: i64, size: u64) -> String {
    byte_range(first, size, |offset| match kind {
        Kind::Stack => format!("fp{offset:+}"),
        _ => offset.to_string(),
    })
}

pub(crate) const STOPPED_AT_ARITHMETIC: &str = "the kernel stopped at this arithmetic, so the \
    verdict is about the pointer alone: the access, with its own offset and size, is not in the log";
