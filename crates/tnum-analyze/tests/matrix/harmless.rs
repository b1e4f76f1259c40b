//! Matches the verifier's messages against `harmless.txt`.

use crate::generate::Case;

/// Whether the whole text fits a pattern, in which `*` stands for anything.
fn fits(text: &str, pattern: &str) -> bool {
    let Some((start, pattern)) = pattern.split_once('*') else {
        return text == pattern;
    };
    let fits_an_end = |rest: &str| (0..=rest.len()).any(|at| fits(&rest[at..], pattern));
    text.strip_prefix(start).is_some_and(fits_an_end)
}

fn applies(line: &str, message: &str, case: &Case) -> bool {
    let Some((mark, rest)) = line.strip_prefix('!').and_then(|rest| rest.split_once(' ')) else {
        return fits(message, line);
    };
    let has_mark = case.marks.contains(mark.trim_start_matches('-'));
    has_mark != mark.starts_with('-') && applies(rest, message, case)
}

/// Whether a program that is rejected with this message may be memory-safe all the same.
pub fn is_listed(message: &str, case: &Case) -> bool {
    let lines = include_str!("harmless.txt").lines();
    let mut patterns = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    patterns.any(|line| applies(line, message, case))
}
