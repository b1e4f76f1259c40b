//! Matches the kernel's verdicts against `harmless.txt` and `holes.txt`.

use super::generate::{Case, rows};

/// Whether the whole text fits a pattern, in which `*` stands for anything.
fn fits(text: &str, pattern: &str) -> bool {
    let Some((start, pattern)) = pattern.split_once('*') else {
        return text == pattern;
    };
    let fits_an_end = |rest: &str| (0..=rest.len()).any(|at| fits(&rest[at..], pattern));
    text.strip_prefix(start).is_some_and(fits_an_end)
}

fn applies(line: &str, message: &str, case: &Case) -> bool {
    let (word, rest) = line.split_once(' ').unwrap_or_default();
    let holds = match word.split_at_checked(1) {
        Some(("!", mark)) => {
            case.marks.contains(mark.trim_start_matches('-')) != mark.starts_with('-')
        }
        Some(("~", pattern)) => fits(&case.text, &format!("*{pattern}*")),
        _ => return fits(message, line),
    };
    holds && applies(rest, message, case)
}

fn is_in(list: &str, message: &str, case: &Case) -> bool {
    rows(list).any(|line| applies(line, message, case))
}

/// Whether a program that is rejected with this message may be memory-safe all the same.
pub fn is_listed(message: &str, case: &Case) -> bool {
    is_in(include_str!("harmless.txt"), message, case)
}

/// Whether a program that is accepted is not memory-safe all the same.
pub fn is_hole(case: &Case) -> bool {
    is_in(include_str!("holes.txt"), "accepted", case)
}
