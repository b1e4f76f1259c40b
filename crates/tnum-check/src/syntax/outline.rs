//! Cuts out of a large file the functions that are wanted, with all that they depend on.
//!
//! This works on tokens alone, so the rest of the file need not be valid C. That is what lets
//! `verifier.c` be read without most of its headers.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt::Write;

use super::Function;
use super::tokens::{
    Piece, Token, escaped, is_word_character, pieces, tag_key, text_at, tokenize, with_depths,
};
use crate::error::Location;

/// Words that may stand where a declared name would.
const KEYWORDS: &str = "_Static_assert _Bool __asm__ __typeof__ asm char const int long short signed \
    sizeof typeof unsigned void";

/// The pieces of a file's top level, and the names that each declares.
pub(crate) struct Outline<'a> {
    pieces: Vec<Piece<'a>>,
    /// A function is filed under [`call_key`], and a tag under [`tag_key`].
    declaring: HashMap<String, Vec<usize>>,
    /// Those with a body, in the order of the text.
    pub(crate) functions: Vec<Function>,
    /// Structures that keep only the members in use, each with members that it may gain.
    trimmed: HashMap<usize, &'a str>,
}

/// Part of a file, which compiles by itself.
pub(crate) struct Excerpt {
    pub(crate) text: String,
    /// Where each of its functions starts, and its last line.
    pub(crate) functions: Vec<(Location, u32)>,
}

fn call_key(function: &str) -> String {
    format!("call {function}")
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| is_word_character(c) && !c.is_ascii_digit())
}

impl<'a> Outline<'a> {
    /// Of several definitions of a name for which `may_repeat` holds, the first is kept.
    pub(crate) fn new(text: &'a str, may_repeat: impl Fn(&str) -> bool) -> Self {
        let mut outline = Self {
            pieces: pieces(text),
            declaring: HashMap::new(),
            functions: Vec::new(),
            trimmed: HashMap::new(),
        };
        let mut defined = HashSet::new();
        for (index, piece) in outline.pieces.iter_mut().enumerate() {
            drop_macro_calls(piece);
            let is_definition = piece.tokens.iter().any(|token| token.text == "{");
            for key in declared_keys(piece) {
                let name = key.rsplit(' ').next().unwrap_or_default();
                if is_definition && !defined.insert(key.clone()) && may_repeat(name) {
                    continue;
                }
                if let Some(name) = piece.likely_function().filter(|_| piece.has_body) {
                    outline.functions.push(Function::new(name, piece));
                }
                outline.declaring.entry(key).or_default().push(index);
            }
        }
        outline
    }

    /// Cuts a structure down to the members that an excerpt names, among its own and `more`.
    pub(crate) fn trim(&mut self, tag: &str, more: &'a str) {
        let pieces = self.declaring.get(&tag_key(tag)).into_iter().flatten();
        self.trimmed.extend(pieces.map(|&index| (index, more)));
    }

    pub(crate) fn has_tag(&self, tag: &str) -> bool {
        self.declaring.contains_key(&tag_key(tag))
    }

    /// All that `code` needs in order to compile after it.
    pub(crate) fn excerpt_for(&self, code: &str) -> Excerpt {
        let (mut chosen, mut members) = (BTreeSet::new(), HashSet::new());
        let mut pending = Vec::new();
        let code = tokenize(code);
        note_uses(&code, true, &mut pending, &mut members);
        loop {
            while let Some(key) = pending.pop() {
                for &index in self.declaring.get(&key).into_iter().flatten() {
                    let piece = &self.pieces[index];
                    if chosen.insert(index) && !self.trimmed.contains_key(&index) {
                        note_uses(&piece.tokens, piece.has_body, &mut pending, &mut members);
                    }
                }
            }
            for &index in chosen
                .iter()
                .filter(|index| self.trimmed.contains_key(index))
            {
                note_uses(
                    &self.kept_tokens(index, &members),
                    false,
                    &mut pending,
                    &mut members,
                );
            }
            let is_missing = |index| !chosen.contains(index);
            pending.retain(|key| {
                self.declaring
                    .get(key)
                    .is_some_and(|all| all.iter().any(is_missing))
            });
            if pending.is_empty() {
                break;
            }
        }
        let tokens: Vec<_> = (chosen
            .iter()
            .flat_map(|&index| self.kept_tokens(index, &members)))
        .collect();
        let bodies = chosen
            .iter()
            .map(|&index| &self.pieces[index])
            .filter(|piece| piece.has_body);
        let lines = |piece: &Piece| {
            let (first, last) = (piece.tokens.first()?, piece.tokens.last()?);
            Some((first.location.clone(), last.location.line))
        };
        Excerpt {
            text: written_out(&tokens),
            functions: bodies.filter_map(lines).collect(),
        }
    }

    fn kept_tokens(&self, index: usize, members: &HashSet<&str>) -> Vec<Token<'a>> {
        let piece = &self.pieces[index];
        let (Some(more), Some(open), Some(close)) = (
            self.trimmed.get(&index),
            piece.tokens.iter().position(|token| token.text == "{"),
            piece.tokens.iter().rposition(|token| token.text == "}"),
        ) else {
            return piece.as_written.clone();
        };
        let location = &piece.tokens[close].location;
        let added = tokenize(more).into_iter().map(|token| Token {
            location: location.clone(),
            ..token
        });
        let body: Vec<_> = piece.tokens[open + 1..close]
            .iter()
            .cloned()
            .chain(added)
            .collect();
        let (mut kept, mut start, mut is_used) = (piece.tokens[..=open].to_vec(), 0, false);
        for (index, text, depth) in with_depths(&body) {
            is_used |= members.contains(text)
                && matches!(text_at(&body, index + 1), ";" | "," | "[" | ":");
            if text == ";" && depth == 0 {
                kept.extend_from_slice(if is_used { &body[start..=index] } else { &[] });
                (start, is_used) = (index + 1, false);
            }
        }
        kept.extend_from_slice(&piece.tokens[close..]);
        kept
    }
}

/// A macro whose header was left out stays as `NAME(...)` before the next declaration.
fn drop_macro_calls(piece: &mut Piece) {
    for tokens in [&mut piece.tokens, &mut piece.as_written] {
        let mut start = 0;
        while text_at(tokens, start + 1) == "("
            && !text_at(tokens, start).contains(char::is_lowercase)
        {
            let end =
                with_depths(&tokens[start..]).find(|&(_, text, depth)| text == ")" && depth == 1);
            start = end.map_or(tokens.len(), |(index, ..)| start + index + 1);
        }
        tokens.drain(..start);
    }
}

fn declared_keys(piece: &Piece) -> Vec<String> {
    let is_own_name =
        |text: &str| is_name(text) && !KEYWORDS.split_whitespace().any(|word| word == text);
    if piece.has_body {
        let name = piece
            .likely_function()
            .filter(|name| is_own_name(name.text));
        return name.map(|name| call_key(name.text)).into_iter().collect();
    }
    let (mut keys, mut enumerators_at, mut is_initializer) = (Vec::new(), None, false);
    for (index, text, depth) in with_depths(&piece.tokens) {
        let near = |by: isize| text_at(&piece.tokens, index.wrapping_add_signed(by));
        match text {
            "{" if near(-1) == "enum" || near(-2) == "enum" => enumerators_at = Some(depth + 1),
            "}" => enumerators_at = None,
            "=" | "," if depth == 0 => is_initializer = text == "=",
            _ if is_initializer || !is_own_name(text) => {}
            _ if matches!(near(-1), "struct" | "union" | "enum") => {
                keys.extend((near(1) == "{").then(|| tag_key(text)));
            }
            _ if enumerators_at == Some(depth) && matches!(near(-1), "{" | ",") => {
                keys.push(text.to_owned())
            }
            // A pointer to a function.
            _ if depth == 1 && [near(-2), near(-1), near(1)] == ["(", "*", ")"] => {
                keys.push(text.to_owned())
            }
            _ if depth > 0 => {}
            _ if near(1) == "(" && near(2) != "*" => keys.push(call_key(text)),
            _ if matches!(near(1), ";" | "," | "=" | "[") => keys.push(text.to_owned()),
            _ => {}
        }
    }
    keys
}

/// Outside a function, a pointer to a structure does not need the structure.
fn note_uses<'a>(
    tokens: &[Token<'a>],
    is_code: bool,
    keys: &mut Vec<String>,
    members: &mut HashSet<&'a str>,
) {
    for (index, token) in tokens
        .iter()
        .enumerate()
        .filter(|(_, token)| is_name(token.text))
    {
        let near = |by: isize| text_at(tokens, index.wrapping_add_signed(by));
        match (near(-2), near(-1), near(1)) {
            ("-", ">", _) | (_, ".", _) => _ = members.insert(token.text),
            (_, "struct" | "union", "*") if !is_code => {}
            (_, "struct" | "union" | "enum", _) => keys.push(tag_key(token.text)),
            (.., "(") => keys.extend([call_key(token.text), token.text.to_owned()]),
            _ => keys.push(token.text.to_owned()),
        }
    }
}

/// Every token keeps its file and line.
fn written_out(tokens: &[Token]) -> String {
    // A tag that first appeared in a prototype would be another type than later uses of it.
    let tags: BTreeSet<_> = (tokens.windows(2))
        .filter(|pair| matches!(pair[0].text, "struct" | "union") && is_name(pair[1].text))
        .map(|pair| format!("{} {};", pair[0].text, pair[1].text))
        .collect();
    let (mut text, mut at) = (tags.into_iter().collect::<String>(), None);
    for token in tokens {
        if at.replace(&token.location) != Some(&token.location) {
            let Location { file, line } = &token.location;
            let _ = write!(text, "\n# {line} \"{}\"\n", escaped(file));
        }
        // What stood between two words may be gone.
        if token.is_spaced
            || text.ends_with(is_word_character) && token.text.starts_with(is_word_character)
        {
            text.push(' ');
        }
        text.push_str(token.text);
    }
    text + "\n"
}
