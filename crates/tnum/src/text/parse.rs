//! Parsing.

use core::str::FromStr;

use super::error::{ParseError, ParseErrorKind as Kind};
use crate::word::BitVector;
use crate::{AnyWord, DynWord, FixedWord, Tnum, Width, concrete};

/// Reads any text form. Space around it, and `_` between digits, are ignored.
///
/// | form | example |
/// |---|---|
/// | trits, with `x`, `X`, `?` or `μ` for unknown, and missing high trits 0 | `0b01x0` |
/// | hexadecimal, with `?` for four unknown bits | `0x1?` |
/// | the kernel's, with or without `var_off=` | `(0x4; 0x2)` |
/// | a constant, negative ones in two's complement | `12`, `-3` |
///
/// ```
/// use tnum::Tnum;
/// assert_eq!("0b1x0".parse::<Tnum>(), "var_off=(0x4; 0x2)".parse());
/// assert!("256".parse::<Tnum<u8>>().is_err());
/// ```
impl<W: FixedWord> FromStr for Tnum<W> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        parse(Piece::whole(text), W::default())
    }
}

/// Reads `0b` and trits, whose number is the width: the inverse of `Display`.
impl FromStr for Tnum<DynWord> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let text = Piece::whole(text);
        let trits = text.after("0b").ok_or(text.error(Kind::NoWidth))?;
        let tnum = digits(trits, 2, 0u128)?.ok_or(trits.error(Kind::TooWide))?;
        let count = trits.text.chars().filter(|&digit| digit != '_').count();
        let width = u32::try_from(count).ok().and_then(Width::new);
        Ok(tnum.resize(width.ok_or(text.error(Kind::TooWide))?))
    }
}

impl Tnum<DynWord> {
    /// Reads any text form at the given width. The forms are those of `FromStr` for `Tnum<u64>`.
    ///
    /// # Errors
    ///
    /// Where the text is in none of the forms, or needs more bits.
    pub fn parse_with_width(text: &str, width: Width) -> Result<Self, ParseError> {
        parse(Piece::whole(text), DynWord::wrapping(0, width))
    }
}

#[cfg(feature = "ruint")]
#[doc(hidden)]
impl Tnum<crate::word::WideWord> {
    /// Reads any text form at the width of `word`.
    pub fn parse_like(text: &str, word: crate::word::WideWord) -> Result<Self, ParseError> {
        parse(Piece::whole(text), word)
    }
}

/// A part of the text that remembers where it starts.
#[derive(Clone, Copy)]
struct Piece<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Piece<'a> {
    fn whole(text: &'a str) -> Self {
        Self { text, offset: 0 }.trimmed()
    }

    fn trimmed(self) -> Self {
        let rest = self.skip(self.text.len() - self.text.trim_start().len());
        rest.take(rest.text.trim_end().len())
    }

    fn take(self, bytes: usize) -> Self {
        let text = &self.text[..bytes];
        Self { text, ..self }
    }

    fn skip(self, bytes: usize) -> Self {
        Self {
            text: &self.text[bytes..],
            offset: self.offset + bytes,
        }
    }

    fn after(self, prefix: &str) -> Option<Self> {
        let head = self.text.get(..prefix.len())?;
        head.eq_ignore_ascii_case(prefix)
            .then(|| self.skip(prefix.len()))
    }

    fn error(self, kind: Kind) -> ParseError {
        let offset = self.offset;
        ParseError { kind, offset }
    }
}

fn parse<W: AnyWord>(text: Piece<'_>, like: W) -> Result<Tnum<W>, ParseError> {
    if let Some(named) = text.after("var_off") {
        let rest = named
            .trimmed()
            .after("=")
            .ok_or(named.error(Kind::MalformedPair))?;
        pair(rest.trimmed(), like)
    } else if text.text.starts_with('(') {
        pair(text, like)
    } else if let Some(rest) = text.after("-") {
        let magnitude = constant(rest, like, Kind::InvalidDigit)?;
        if magnitude > like.sign_bit() {
            return Err(text.error(Kind::TooWide));
        }
        Ok(Tnum::constant(magnitude.wrapping_neg()))
    } else {
        number(text, like)
    }
}

fn pair<W: AnyWord>(text: Piece<'_>, like: W) -> Result<Tnum<W>, ParseError> {
    let malformed = text.error(Kind::MalformedPair);
    let inner = text.after("(").ok_or(malformed)?;
    let inner = inner.take(inner.text.strip_suffix(')').ok_or(malformed)?.len());
    let semicolon = inner.text.find(';').ok_or(malformed)?;
    let part = |text: Piece<'_>| constant(text.trimmed(), like, Kind::MalformedPair);
    Tnum::new(
        part(inner.take(semicolon))?,
        part(inner.skip(semicolon + 1))?,
    )
    .ok_or(text.error(Kind::Overlap))
}

fn constant<W: AnyWord>(text: Piece<'_>, like: W, if_unknown: Kind) -> Result<W, ParseError> {
    number(text, like)?
        .as_constant()
        .ok_or(text.error(if_unknown))
}

fn number<W: AnyWord>(text: Piece<'_>, like: W) -> Result<Tnum<W>, ParseError> {
    let is_trit = |c| matches!(c, '0' | '1' | '_') || is_unknown(c, 2);
    let tnum = if let Some(trits) = text.after("0b") {
        digits(trits, 2, like)?
    } else if let Some(nibbles) = text.after("0x") {
        digits(nibbles, 16, like)?.or_else(|| with_short_top_digit(nibbles, like))
    } else if text.text.chars().all(is_trit) && text.text.contains(|c| is_unknown(c, 2)) {
        return Err(text.error(Kind::BareTrits));
    } else {
        let decimal = digits(text, 10, like)?;
        if text.text.starts_with('0') && decimal.is_none_or(|tnum| !tnum.value.is_zero()) {
            return Err(text.error(Kind::LeadingZero));
        }
        decimal
    };
    tnum.ok_or(text.error(Kind::TooWide))
}

/// Hexadecimal whose `?` in front has fewer than four bits within the width, as `{:x}` prints it.
fn with_short_top_digit<W: AnyWord>(text: Piece<'_>, like: W) -> Option<Tnum<W>> {
    let padding = text.text.len() - text.text.trim_start_matches(['0', '_']).len();
    let rest = text.skip(padding).after("?")?;
    let count = rest.text.chars().filter(|&digit| digit != '_').count();
    let bits = (u32::try_from(count).ok()?.checked_mul(4)).filter(|&it| it < like.bit_width())?;
    let low = match count {
        0 => Tnum::constant(like.zero()),
        _ => digits(rest, 16, like).ok()??,
    };
    let top = like.ones().shift_left(bits);
    Some(Tnum::masked(low.value, low.mask | top))
}

/// `None` where the number is too wide.
fn digits<W: AnyWord>(text: Piece<'_>, base: u32, like: W) -> Result<Option<Tnum<W>>, ParseError> {
    let mut tnum = Some(Tnum::constant(like.zero()));
    // Digits gather in a machine integer, as a wide word is slow to multiply.
    let (mut group, mut scale) = (Tnum::constant(0u64), 1);
    let mut characters = text
        .text
        .char_indices()
        .filter(|&(_, c)| c != '_')
        .peekable();
    characters.peek().ok_or(text.error(Kind::NoDigits))?;
    while let Some((index, character)) = characters.next() {
        let (known, unknown) = match character.to_digit(base) {
            Some(digit) => (digit, 0),
            None if is_unknown(character, base) => (0, base - 1),
            None => return Err(text.skip(index).error(Kind::InvalidDigit)),
        };
        let append = |word: u64, digit: u32| word * u64::from(base) + u64::from(digit);
        group = Tnum::masked(append(group.value, known), append(group.mask, unknown));
        scale = append(scale, 0);
        if scale >= 1 << 60 || characters.peek().is_none() {
            tnum = tnum.and_then(|tnum| {
                let value = appended(tnum.value, scale, group.value)?;
                Some(Tnum::masked(value, appended(tnum.mask, scale, group.mask)?))
            });
            (group, scale) = (Tnum::constant(0), 1);
        }
    }
    Ok(tnum)
}

/// `word * scale + group`, where that fits.
fn appended<W: AnyWord>(word: W, scale: u64, group: u64) -> Option<W> {
    let fitted = |bits: u64| {
        Some(word.literal(bits.into())).filter(|word| word.lowest_128_bits() == bits.into())
    };
    let group = fitted(group)?;
    if word.is_zero() {
        return Some(group);
    }
    let scale = fitted(scale)?;
    let scaled = word.wrapping_mul(scale);
    (concrete::umul_fits(word, scale) && concrete::uadd_fits(scaled, group))
        .then(|| scaled.wrapping_add(group))
}

fn is_unknown(character: char, base: u32) -> bool {
    match character {
        '?' => base != 10,
        // The Greek letter, and the micro sign that keyboards have.
        'x' | 'X' | '\u{3bc}' | '\u{b5}' => base == 2,
        _ => false,
    }
}
