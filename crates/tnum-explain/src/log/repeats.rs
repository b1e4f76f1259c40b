//! Drops the excerpts and summaries that repeat a rejection.

use super::attempt::{Attempt, Outcome};
use super::path::Start;

/// A repeat stands near its original.
const LOOK_BACK: usize = 64;

/// Keeps the fuller of two accounts of one rejection.
pub(super) fn add_unless_repeated(attempts: &mut Vec<Attempt>, new: Attempt) {
    for old in attempts.iter_mut().rev().take(LOOK_BACK) {
        if is_excerpt(&new, old) {
            return;
        }
        if is_excerpt(old, &new) {
            let program = old.program.take();
            *old = new;
            old.program = old.program.take().or(program);
            return;
        }
    }
    attempts.push(new);
}

fn is_excerpt(part: &Attempt, whole: &Attempt) -> bool {
    let (Outcome::Rejected(first), Outcome::Rejected(second)) = (&part.outcome, &whole.outcome)
    else {
        return false;
    };
    let names_differ = matches!((&part.program, &whole.program), (Some(a), Some(b)) if a != b);
    let (few, many) = (&part.path.steps, &whole.path.steps);
    let mut from_the_end = few.iter().rev().zip(many.iter().rev());
    let [quoted, original] = [first, second].map(|message| message.lines().next().unwrap_or(""));
    // A message that stands alone may have someone's words before it.
    let is_same_message = quoted == original || (few.is_empty() && quoted.ends_with(original));
    !names_differ
        && is_same_message
        && (few.len() == many.len() || (few.len() < many.len() && part.path.start != Start::Entry))
        && from_the_end.all(|(a, b)| (a.index, &a.text) == (b.index, &b.text))
}
