//! Reading a scalar, and the parts of that which a register shares.

use core::str::FromStr;

use super::set::Scalar;
use crate::word::BitVector;
use crate::{DynWord, ParseError, ParseErrorKind as Kind, Primitive, Tnum, Width, Word};

/// Reads what `Display` prints: a tnum, `in`, and ranges with commas between them. Either side of
/// `in` may stand alone. The tnum and the numbers may have any of [`Tnum`]'s forms.
///
/// ```
/// use tnum::Scalar;
/// assert_eq!("0..=9".parse().ok(), Scalar::range(0u8, 9));
/// let even: Scalar<u8> = "0bxxxxxxx0 in signed -3..=3".parse().unwrap();
/// assert_eq!(even.members().collect::<Vec<_>>(), [0, 2, 254]);
/// assert_eq!(even.to_string().parse(), Ok(even));
/// ```
impl<W: Primitive> FromStr for Scalar<W> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Text(text).scalar(W::default())
    }
}

/// Reads the width, `bits:`, and then the text of a scalar. `Display` does not show the width.
///
/// ```
/// let digit: tnum::Scalar<tnum::DynWord> = "13 bits: 0..=9".parse().unwrap();
/// assert_eq!(format!("{} bits: {digit}", digit.width()).parse(), Ok(digit));
/// ```
impl FromStr for Scalar<DynWord> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let no_width = Text(text).error(Kind::NoBitCount, text);
        let (bits, rest) = text.split_once("bits:").ok_or(no_width)?;
        let width = bits.trim().parse().ok().and_then(Width::new);
        let scalar = Text(rest).scalar(DynWord::wrapping(0, width.ok_or(no_width)?));
        scalar.map_err(|error| Text(text).error(error.kind, &rest[error.offset..]))
    }
}

/// A whole text. Errors give places in it.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a>(pub(crate) &'a str);

impl<'a> Text<'a> {
    fn scalar<W: Word>(self, like: W) -> Result<Scalar<W>, ParseError> {
        let mut scalar = Scalar::from(self.known_bits(like)?);
        for range in self.ranges() {
            let narrowed = scalar.meet(self.range(range, like)?);
            scalar = narrowed.ok_or(self.error(Kind::NoMembers, range))?;
        }
        Ok(scalar)
    }

    /// The tnum's text, which starts the whole, and that of the ranges.
    fn parts(self) -> (Option<&'a str>, Option<&'a str>) {
        match self.0.split_once("in") {
            Some((tnum, ranges)) if !tnum.contains("..") => (Some(tnum), Some(ranges)),
            _ if self.0.contains("..") => (None, Some(self.0)),
            _ => (Some(self.0), None),
        }
    }

    pub(crate) fn known_bits<W: Word>(self, like: W) -> Result<Tnum<W>, ParseError> {
        let unknown = Ok(Tnum::any_of(like.ones()));
        self.parts().0.map_or(unknown, |tnum| self.tnum(tnum, like))
    }

    pub(crate) fn ranges(self) -> impl Iterator<Item = &'a str> {
        (self.parts().1.into_iter()).flat_map(|ranges| ranges.split(',').map(str::trim))
    }

    /// Reads `low..=high` or `signed low..=high`.
    pub(crate) fn range<W: Word>(self, range: &str, like: W) -> Result<Scalar<W>, ParseError> {
        let signed = range.strip_prefix("signed");
        let (low, high) = self.ends(signed.unwrap_or(range), signed.is_some(), like)?;
        let scalar = match signed {
            Some(_) => Scalar::signed_range(low, high),
            None => Scalar::range(low, high),
        };
        scalar.ok_or(self.error(Kind::NoMembers, range))
    }

    pub(crate) fn ends<W: Word>(
        self,
        range: &str,
        signed: bool,
        like: W,
    ) -> Result<(W, W), ParseError> {
        let end = |text: &str| {
            let (text, malformed) = (text.trim(), self.error(Kind::MalformedRange, text.trim()));
            let is_negative = text.starts_with('-');
            if text.starts_with(char::is_alphabetic) || (is_negative && !signed) {
                return Err(malformed);
            }
            let number = self.tnum(text, like)?.as_constant().ok_or(malformed)?;
            if signed && !is_negative && number.has_sign() {
                return Err(self.error(Kind::TooWide, text));
            }
            Ok(number)
        };
        let (low, high) =
            (range.split_once("..=")).ok_or(self.error(Kind::MalformedRange, range))?;
        Ok((end(low)?, end(high)?))
    }

    fn tnum<W: Word>(self, piece: &str, like: W) -> Result<Tnum<W>, ParseError> {
        let width = Width::new(like.bit_width()).ok_or(self.error(Kind::TooWide, piece))?;
        let parsed = Tnum::parse_with_width(piece, width);
        let tnum = parsed.map_err(|error| self.error(error.kind, &piece[error.offset..]))?;
        Ok(tnum.cast_like(like))
    }

    /// An error at the start of `piece`, which must be a slice of the text.
    pub(crate) fn error(self, kind: Kind, piece: &str) -> ParseError {
        let offset = piece.as_ptr().addr() - self.0.as_ptr().addr();
        ParseError { kind, offset }
    }
}
