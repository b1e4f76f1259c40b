//! Reads files of Linux 6.12, and picks pieces out of C.

use std::path::PathBuf;
use std::{env, fs};

pub fn path(file: &str) -> PathBuf {
    PathBuf::from(env::var_os("TNUM_LINUX_SOURCE").expect("TNUM_LINUX_SOURCE is not set"))
        .join(file)
}

/// A file, without its block comments.
pub fn read(file: &str) -> String {
    let text = fs::read_to_string(path(file)).expect(file);
    let (mut code, mut rest) = (String::new(), text.as_str());
    while let Some((before, comment)) = rest.split_once("/*") {
        code += before;
        rest = comment.split_once("*/").map_or("", |(_, after)| after);
    }
    code + rest
}

/// Each piece of text that follows `start`, up to the next `end`.
pub fn between<'a>(text: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    let pieces = text.split(start).skip(1);
    pieces.map(|rest| rest.split(end).next().unwrap()).collect()
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    (text.split(|c: char| !c.is_alphanumeric() && c != '_')).filter(|word| !word.is_empty())
}
