//! Cutting an expression into tokens. The library's parser reads the literals.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Literal,
    Name,
    /// An operator, a bracket, or any character that starts nothing else.
    Symbol,
    End,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

pub struct Lexer<'a> {
    text: &'a str,
    position: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0 }
    }

    pub fn next(&mut self) -> Token<'a> {
        let rest = self.text[self.position..].trim_start_matches(is_space);
        let (kind, length) = classify(rest);
        let start = self.text.len() - rest.len();
        self.position = start + length;
        let text = &rest[..length];
        Token { kind, text, start }
    }
}

fn classify(rest: &str) -> (Kind, usize) {
    let word = rest.find(|c: char| !(c.is_ascii_alphanumeric() || "_?μµ".contains(c)));
    let word = &rest[..word.unwrap_or(rest.len())];
    match rest.chars().next() {
        None | Some('#') => (Kind::End, 0),
        Some('(') => pair_length(rest).map_or((Kind::Symbol, 1), |length| (Kind::Literal, length)),
        _ if word == "var_off" => (
            Kind::Literal,
            rest.find(')').map_or(rest.len(), |end| end + 1),
        ),
        Some('0'..='9') => (Kind::Literal, word.len()),
        Some(first) if word.is_empty() => {
            let is_shift = rest.starts_with("<<") || rest.starts_with(">>");
            (Kind::Symbol, if is_shift { 2 } else { first.len_utf8() })
        }
        // Trits without their prefix get the parser's advice.
        _ if word.chars().all(|c| "01xX?μµ_".contains(c)) => (Kind::Literal, word.len()),
        _ => (Kind::Name, word.len()),
    }
}

/// The length of `(value; mask)`, where the text starts with that.
fn pair_length(rest: &str) -> Option<usize> {
    let end = 1 + rest[1..].find(['(', ')', '#'])?;
    (rest[end..].starts_with(')') && rest[..end].contains(';')).then_some(end + 1)
}

/// With the invisible characters that pasting and joining files leave behind.
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}
