//! Judges a path whose loops may run more or fewer rounds than the log shows.
//!
//! The verifier does not count the rounds of a callback, of an iterator or of `may_goto`. A proof
//! must hold for any number of them, while a witness may use the very rounds that are shown.

use std::borrow::Cow;
use std::time::Duration;

use tnum_solver::Deadline;

use super::answer::{Answer, Question};
use super::case;
use crate::log::Path;
use crate::replay::Settings;
use crate::report::Verdict;

pub(super) fn answer(shown: &Path, question: Question, time_limit: Duration) -> Answer {
    let deadline = Deadline::after(time_limit);
    let ask = |path: &Path, counts_rounds| {
        let settings = Settings {
            counts_rounds,
            takes_snapshots: false,
        };
        case::answer(path, question, settings, deadline, time_limit)
    };
    let has_callback = shown.enters_callback();
    let path = match has_callback {
        true => Cow::Owned(shown.without_rounds(false)),
        false => Cow::Borrowed(shown),
    };
    let answer = ask(&path, false);
    if is_proof(&answer) {
        let rounds = path.open_rounds();
        let (Some(&first), Some(&last)) = (rounds.first(), rounds.last()) else {
            return answer;
        };
        if matches!(&answer, Answer::Dead(dead) if dead.first_impossible < first) {
            return answer;
        }
        let again = ask(&path.resumed_at(last), false);
        return match is_proof(&again) {
            true => again,
            false => Answer::Undecided(format!(
                "it is in bounds after the rounds that the log shows, but the loop at {} may \
                 run more of them",
                path.steps[last].index
            )),
        };
    }
    let is_open = matches!(answer, Answer::Undecided(_) | Answer::Conditional(_));
    if has_callback
        && is_open
        && matches!(question, Question::Bounds(_))
        && let Answer::Decided(ruling) = ask(&shown.without_rounds(true), true)
        && matches!(ruling.verdict, Verdict::OutOfBounds(_))
    {
        return Answer::Decided(ruling);
    }
    answer
}

fn is_proof(answer: &Answer) -> bool {
    match answer {
        Answer::Decided(ruling) => matches!(ruling.verdict, Verdict::SafeOnPath(_)),
        _ => matches!(answer, Answer::Dead(_)),
    }
}
