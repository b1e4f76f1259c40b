//! Takes off what loaders, loggers, terminals and web pages put around the kernel's lines.

use std::borrow::Cow;
use std::io::{BufRead, Read};

use crate::Error;

/// A whole log may be escaped into one line.
pub(crate) const MAX_LINE_BYTES: u64 = 256 << 20;

/// Calls `each` with every line of text and the number of the file's line that holds it.
pub(super) fn for_each_line(
    mut input: impl BufRead,
    mut each: impl FnMut(u64, &str) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut bytes = Vec::new();
    for number in 1.. {
        bytes.clear();
        let mut limited = input.by_ref().take(MAX_LINE_BYTES + 1);
        match limited.read_until(b'\n', &mut bytes)? as u64 {
            0 => break,
            1..=MAX_LINE_BYTES => {}
            _ => return Err(Error::LongLine(number)),
        }
        let text = match std::str::from_utf8(&bytes) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) => String::from_utf8_lossy(&bytes),
        };
        // Twice, for a quoted error inside a JSON record.
        split(&text, 2, &mut |line| each(number, line))?;
    }
    Ok(())
}

fn split(
    text: &str,
    quotings: u8,
    each: &mut dyn FnMut(&str) -> Result<(), Error>,
) -> Result<(), Error> {
    let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).chain([text.len()]);
    let mut start = 0;
    for end in ends {
        let line = &text[start..end];
        start = end + 1;
        if quotings > 0 && is_escaped(line) {
            split(&unescape(line), quotings - 1, each)?;
        } else if !line.is_empty() {
            each(plain(line).trim())?;
        }
    }
    Ok(())
}

fn is_escaped(line: &str) -> bool {
    // A source line has escapes of its own.
    let is_source = || line.contains("; ") && !line.contains(": (") && !line.starts_with("{\"");
    line.contains('\\') && (line.contains("\\n") || line.contains("\\u00")) && !is_source()
}

fn unescape(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        let code = || char::from_u32(u32::from_str_radix(after.get(1..5)?, 16).ok()?);
        let (meant, length) = match after.chars().next() {
            Some('n' | 'r') => ('\n', 1),
            Some('t') => ('\t', 1),
            Some(quoted @ ('\\' | '"' | '\'' | '/')) => (quoted, 1),
            Some('u') => code().map_or(('\\', 0), |meant| (meant, 5)),
            _ => ('\\', 0),
        };
        result.push_str(before);
        result.push(meant);
        rest = &after[length..];
    }
    result + rest
}

/// The line without colour codes, HTML entities and unusual spaces.
fn plain(line: &str) -> Cow<'_, str> {
    const ENTITIES: [(&str, &str); 4] =
        [("&gt;", ">"), ("&lt;", "<"), ("&#39;", "'"), ("&amp;", "&")];
    let is_usual = |byte: u8| (b' '..=b'~').contains(&byte) & (byte != b'&');
    if line.bytes().fold(true, |all, byte| all & is_usual(byte)) {
        return line.into();
    }
    let mut result = String::with_capacity(line.len());
    let mut characters = line.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\x1b' if characters.next_if_eq(&'[').is_some() => {
                characters.find(|c| !(' '..='?').contains(c));
            }
            '\0' | '\u{feff}' | '\u{200b}' => {}
            _ if character.is_whitespace() => result.push(' '),
            _ => result.push(character),
        }
    }
    let replace = |text: String, (entity, meant)| text.replace(entity, meant);
    ENTITIES.into_iter().fold(result, replace).into()
}

/// What a logger puts before every line, such as a timestamp. It is learnt from the lines that
/// hold instructions, which can be recognised anywhere.
#[derive(Default)]
pub(super) struct Prefix(String);

impl Prefix {
    pub(super) fn learn(&mut self, example: &str) {
        example.trim_end().clone_into(&mut self.0);
    }

    /// The line without a prefix that differs from the example only in numbers and spacing.
    pub(super) fn strip<'a>(&self, line: &'a str) -> &'a str {
        let is_digit = |c: char| c.is_ascii_digit();
        let (mut example, mut rest) = (self.0.as_str(), line);
        while let Some(expected) = example.chars().next() {
            if is_digit(expected) && rest.starts_with(is_digit) {
                example = example.trim_start_matches(is_digit);
                rest = rest.trim_start_matches(is_digit);
            } else if let Some(after) = rest.strip_prefix(expected) {
                (example, rest) = (&example[expected.len_utf8()..], after);
            } else {
                return line;
            }
            (example, rest) = (example.trim_start(), rest.trim_start());
        }
        rest
    }
}
