//! Cuts preprocessed text into the pieces that the top level of a file is made of.
//!
//! The parser is given one piece at a time, so that what it cannot read costs only that piece.

use std::fmt::Write;
use std::sync::Arc;

use crate::error::{Location, Unsupported};

/// Stands between `?` and `:` where GNU C lets the middle operand be left out.
pub(crate) const OMITTED_OPERAND: &str = "__tnum_omitted";

/// Attributes that cannot change what a function computes.
const HARMLESS_ATTRIBUTES: &str = "access aligned always_inline artificial cold const deprecated \
    fallthrough flatten format gnu_inline hot leaf maybe_unused no_instrument_function noclone \
    noinline nonnull noreturn nothrow pure unused used visibility warn_unused_result";

/// A word, a literal, or one character of punctuation.
#[derive(Clone)]
pub(super) struct Token<'a> {
    pub(super) text: &'a str,
    /// Whether white space came before it.
    pub(super) is_spaced: bool,
    pub(super) location: Location,
}

/// A declaration or a function's definition.
#[derive(Default)]
pub(super) struct Piece<'a> {
    pub(super) tokens: Vec<Token<'a>>,
    /// With its attributes, and nothing respelt.
    pub(super) as_written: Vec<Token<'a>>,
    pub(super) has_body: bool,
    /// An attribute or assembly, which may give the piece another meaning than it seems to have.
    pub(super) obstacle: Option<Unsupported>,
}

pub(super) fn pieces(text: &str) -> Vec<Piece<'_>> {
    let tokens = tokenize(text);
    let (mut pieces, mut piece) = (Vec::new(), Piece::default());
    let (mut rest, mut depth, mut has_initializer) = (&tokens[..], 0usize, false);
    while let [token, after @ ..] = rest {
        rest = after;
        piece.as_written.push(token.clone());
        let previous = piece.tokens.last().map(|token| token.text);
        match token.text {
            "__attribute__" | "__attribute" => {
                rest = piece.skip_attributes(rest);
                (piece.as_written).extend_from_slice(&after[..after.len() - rest.len()]);
                continue;
            }
            "asm" | "__asm" | "__asm__" => piece.obstruct(token, "assembly".to_owned()),
            "=" if depth == 0 => has_initializer = true,
            "{" | "(" | "[" => {
                let opens_body = token.text == "{" && matches!(previous, None | Some(")"));
                piece.has_body |= depth == 0 && opens_body && !has_initializer;
                depth += 1;
            }
            "}" | ")" | "]" => depth = depth.saturating_sub(1),
            _ => {}
        }
        piece.push(token.clone());
        if depth == 0 && (token.text == ";" || piece.has_body) {
            pieces.push(std::mem::take(&mut piece));
            has_initializer = false;
        }
    }
    pieces
}

impl<'a> Piece<'a> {
    /// Adds a token, and respells the GNU forms that the parser lacks.
    fn push(&mut self, mut token: Token<'a>) {
        let previous = self.tokens.last().map_or("", |token| token.text);
        match (previous, token.text) {
            ("unsigned", "__int128") | ("__int128_t", "unsigned") => {
                self.tokens.pop();
                token.text = "__uint128_t";
            }
            ("signed" | "__signed__", "__int128") => {
                self.tokens.pop();
                token.text = "__int128_t";
            }
            (_, "__int128") => token.text = "__int128_t",
            ("?", ":") => self.tokens.push(Token {
                text: OMITTED_OPERAND,
                ..token.clone()
            }),
            _ => {}
        }

        // What stood between two words may be gone.
        let follows_word =
            (self.tokens.last()).is_some_and(|last| last.text.ends_with(is_word_character));
        token.is_spaced |= follows_word && token.text.starts_with(is_word_character);
        self.tokens.push(token);
    }

    /// Passes `((name, name(arguments), ...))`.
    fn skip_attributes<'t>(&mut self, mut rest: &'t [Token<'a>]) -> &'t [Token<'a>] {
        let mut depth = 0;
        while let [token, after @ ..] = rest {
            rest = after;
            match token.text {
                "(" => depth += 1,
                ")" if depth <= 1 => break,
                ")" => depth -= 1,
                name if depth == 2 && name != "," => {
                    let name = name.trim_matches('_');
                    if !HARMLESS_ATTRIBUTES.split(' ').any(|known| known == name) {
                        self.obstruct(token, format!("the attribute `{name}`"));
                    }
                }
                _ => {}
            }
        }
        rest
    }

    fn obstruct(&mut self, token: &Token, construct: String) {
        let reason = format!("{construct} is not modelled");
        (self.obstacle).get_or_insert(Unsupported::new(token.location.clone(), reason));
    }

    /// The name in the first `name(` or `(name)(`, for a piece that the parser cannot read.
    pub(super) fn likely_function(&self) -> Option<&Token<'a>> {
        let text = |index: usize| text_at(&self.tokens, index);
        let opens = |&index: &usize| {
            let before = text(index - 1);
            text(index) == "(" && before.trim_matches('_') != "typeof" && before != "_Atomic"
        };
        let index = (1..self.tokens.len()).find(opens)?;
        match [text(index + 2), text(index + 3)] {
            [")", "("] => self.tokens.get(index + 1),
            _ => self.tokens.get(index - 1),
        }
    }
}

pub(super) fn text_at<'a>(tokens: &[Token<'a>], index: usize) -> &'a str {
    tokens.get(index).map_or("", |token| token.text)
}

/// Each token's text with its index, and how many brackets are open before it.
pub(super) fn with_depths<'a>(
    tokens: &[Token<'a>],
) -> impl Iterator<Item = (usize, &'a str, usize)> {
    (tokens.iter().enumerate()).scan(0usize, |depth, (index, token)| {
        let before = *depth;
        match token.text {
            "{" | "(" | "[" => *depth += 1,
            "}" | ")" | "]" => *depth = depth.saturating_sub(1),
            _ => {}
        }
        Some((index, token.text, before))
    })
}

/// The parts of a text that is not preprocessed, without its comments.
pub(crate) fn uncommented(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split("*/").filter_map(|part| part.split("/*").next());
    (parts.flat_map(str::lines)).filter_map(|line| line.split("//").next())
}

/// Splits a text at all that cannot be part of a name or a number.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
}

pub(super) fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '$' || !c.is_ascii()
}

pub(super) fn tokenize(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut location = Location::default();
    for line in text.lines() {
        if let Some(marker) = line_marker(line) {
            location = marker;
            continue;
        }
        let mut rest = if line.trim_start().starts_with('#') {
            ""
        } else {
            line
        };
        while let trimmed = rest.trim_ascii_start()
            && let Some(first) = trimmed.chars().next()
        {
            let length = match first {
                '"' | '\'' => literal_length(trimmed, first),
                _ if is_word_character(first) => {
                    (trimmed.find(|c| !is_word_character(c))).unwrap_or(trimmed.len())
                }
                _ if digraph(trimmed).is_some() => 2,
                _ => 1,
            };
            tokens.push(Token {
                text: digraph(trimmed).unwrap_or(&trimmed[..length]),
                is_spaced: trimmed.len() < rest.len() || rest.len() == line.len(),
                location: location.clone(),
            });
            rest = &trimmed[length..];
        }
        location.line = location.line.saturating_add(1);
    }
    tokens
}

/// The bracket that `text` starts with in its other spelling.
fn digraph(text: &str) -> Option<&'static str> {
    match text.get(..2)? {
        "<%" => Some("{"),
        "%>" => Some("}"),
        "<:" => Some("["),
        ":>" => Some("]"),
        _ => None,
    }
}

/// The length of the literal that `text` starts with, quotes included.
fn literal_length(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    for (index, c) in text.char_indices().skip(1) {
        if c == quote && !is_escaped {
            return index + 1;
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    text.len()
}

/// Reads `# 12 "name" flags`.
pub(crate) fn line_marker(line: &str) -> Option<Location> {
    let (number, rest) = line.strip_prefix("# ")?.split_once(' ')?;
    let name = rest[..literal_length(rest, '"')].strip_prefix('"')?;
    Some(Location {
        file: unescaped(name.strip_suffix('"')?),
        line: number.parse().ok()?,
    })
}

fn unescaped(literal: &str) -> Arc<str> {
    let (mut bytes, mut rest) = (Vec::new(), literal.as_bytes());
    loop {
        let (byte, after) = match rest {
            [
                b'\\',
                a @ b'0'..=b'3',
                b @ b'0'..=b'7',
                c @ b'0'..=b'7',
                after @ ..,
            ] => ((a - b'0') << 6 | (b - b'0') << 3 | (c - b'0'), after),
            [b'\\', byte, after @ ..] | [byte, after @ ..] => (*byte, after),
            [] => return String::from_utf8_lossy(&bytes).into(),
        };
        bytes.push(byte);
        rest = after;
    }
}

/// The inside of a C string literal.
pub(crate) fn escaped(text: &str) -> String {
    text.chars().fold(String::new(), |mut literal, c| {
        if c.is_ascii_control() || matches!(c, '"' | '\\' | '?') {
            let _ = write!(literal, "\\{:03o}", u32::from(c));
        } else {
            literal.push(c);
        }
        literal
    })
}

/// Tags have a namespace of their own.
pub(crate) fn tag_key(tag: &str) -> String {
    format!("tag {tag}")
}
