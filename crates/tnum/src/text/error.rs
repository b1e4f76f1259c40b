//! Why a text is no tnum.

use core::fmt;

/// Why a text is no tnum, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParseError {
    pub(crate) kind: ParseErrorKind,
    pub(crate) offset: usize,
}

/// The cause of a [`ParseError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseErrorKind {
    /// Digits were expected.
    NoDigits,
    /// A character is no digit of the number's base.
    InvalidDigit,
    /// Trits were written without `0b`.
    BareTrits,
    /// A decimal number starts with 0, and might be meant as binary or octal.
    LeadingZero,
    /// The number needs more bits than the width.
    TooWide,
    /// The kernel's form lacks a part, or has unknown digits in one.
    MalformedPair,
    /// A bit is set in both the value and the mask.
    Overlap,
    /// The text does not show a width, and none was given.
    NoWidth,
    /// A range of a `Scalar` or `Register` is not written as `low..=high`.
    MalformedRange,
    /// The known bits and the ranges have no number in common.
    NoMembers,
    /// The text of a `Scalar<DynWord>` does not start with its width.
    NoBitCount,
}

impl ParseError {
    /// The cause.
    pub fn kind(&self) -> ParseErrorKind {
        self.kind
    }

    /// The place, in bytes from the start of the text.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

impl fmt::Display for ParseErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoDigits => "expected digits, as in 12, 0x1f, 0x1? or 0b01x0",
            Self::InvalidDigit => "not a digit here; write a number as 12, 0x1f, 0x1? or 0b01x0",
            Self::BareTrits => "trits need the prefix 0b, as in 0b1x0",
            Self::LeadingZero => "a leading 0 is ambiguous; write 0b for binary, or leave it out",
            Self::TooWide => "the number has more bits than the width",
            Self::MalformedPair => "write the kernel's form as (value; mask), as in (0x4; 0x2)",
            Self::Overlap => {
                "the value overlaps its mask; write 0 in the value where the mask has 1"
            }
            Self::NoWidth => "the width is not shown; write 0b and every trit",
            Self::MalformedRange => {
                "write a range as 0..=9, or as `signed -4..=4`, with commas between ranges"
            }
            Self::NoMembers => "no number has these bits and lies in all these ranges",
            Self::NoBitCount => "start with a width from 1 to 128, as in `13 bits: 0..=9`",
        })
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at byte {}: {}", self.offset, self.kind)
    }
}

impl core::error::Error for ParseError {}
