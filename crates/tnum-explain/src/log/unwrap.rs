//! Takes off what loaders, loggers, terminals and web pages put around the kernel's lines.

use std::borrow::Cow;
use std::io::{BufRead, Read};

use crate::error::{Error, MAX_LINE_BYTES};

/// How often text is unquoted: a JSON record may hold a quoted error.
const QUOTINGS: u8 = 2;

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
        // Elsewhere a lone CR rewrites a line of a terminal, and starts no new line of the file.
        let ends_lines_with_cr = number == 1 && input.fill_buf()?.is_empty();
        if !ends_lines_with_cr {
            split(&text, QUOTINGS, &mut |line| each(number, line))?;
            continue;
        }
        for (number, line) in (1..).zip(text.split('\r')) {
            split(line, QUOTINGS, &mut |line| each(number, line))?;
        }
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
        if let Some(texts) = quoted_texts(line).filter(|_| quotings > 0) {
            for text in texts {
                split(&unescape(text), quotings - 1, each)?;
            }
        } else if quotings > 0 && line.contains('#') && line.matches("#012").nth(1).is_some() {
            // syslog writes a control character as `#` and its octal code.
            let line = line.replace("#012", "\n").replace("#011", " ");
            split(&line, quotings - 1, each)?;
        } else if quotings > 0 && is_escaped(line) {
            split(&unescape(line), quotings - 1, each)?;
        } else if !line.is_empty() {
            each(plain(line).trim())?;
        }
    }
    Ok(())
}

/// The messages in a JSON or logfmt record, or the strings of a JSON list.
fn quoted_texts(line: &str) -> Option<Vec<&str>> {
    const KEYS: [&str; 5] = ["msg", "message", "log", "err", "error"];
    memchr::memchr(b'"', line.as_bytes())?;
    let (mut texts, mut rest) = (Vec::new(), line.trim());
    let is_list = rest.starts_with("[\"") || (rest.starts_with('"') && !rest.contains("\":"));
    let mut last_string = "";
    while let Some((before, after)) = rest.split_once('"') {
        let mut is_escaped = false;
        let end = after.bytes().position(|byte| {
            let closes = byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            closes
        })?;
        let key = match before.strip_suffix('=') {
            Some(words) => words.rsplit(' ').next()?,
            None if before.trim() == ":" => last_string,
            None => "",
        };
        (last_string, rest) = (&after[..end], &after[end + 1..]);
        if is_list || KEYS.iter().any(|name| name.eq_ignore_ascii_case(key)) {
            texts.push(last_string);
        } else if last_string.contains("\\n") {
            // The log may be under a key that we do not know.
            return None;
        }
    }
    (!texts.is_empty() && !line.trim_start().starts_with(';')).then_some(texts)
}

fn is_escaped(line: &str) -> bool {
    // A source line has escapes of its own.
    let is_source = || line.contains("; ") && !line.contains(": (") && !line.starts_with("{\"");
    let has_escape = || {
        ["\\n", "\\u00", "\\x0a", "\\x1b"]
            .iter()
            .any(|code| line.contains(code))
    };
    line.contains('\\') && has_escape() && !is_source()
}

fn unescape(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        let code = |length| {
            let number = u32::from_str_radix(after.get(1..length)?, 16).ok()?;
            Some((char::from_u32(number)?, length))
        };
        let (meant, length) = match after.chars().next() {
            Some('n' | 'r') => ('\n', 1),
            Some('t') => ('\t', 1),
            Some(quoted @ ('\\' | '"' | '\'' | '/')) => (quoted, 1),
            Some('u') => code(5).unwrap_or(('\\', 0)),
            Some('x') => code(3).unwrap_or(('\\', 0)),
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
    let is_usual = |byte: u8| (b' '..=b'~').contains(&byte) & (byte != b'&') & (byte != b'^');
    if line.bytes().fold(true, |all, byte| all & is_usual(byte)) {
        return line.into();
    }
    let mut result = String::with_capacity(line.len());
    // A pager shows the escape character as `^[`.
    let line = line.replace("^[[", "\x1b[");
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
