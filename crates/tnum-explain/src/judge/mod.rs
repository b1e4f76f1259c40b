//! From a rejection to a verdict.

mod access;
mod answer;
mod case;
mod dead;
mod loss;
mod mend;
mod offset;
mod prover;
mod rounds;
mod safe;
mod search;
mod suggest;
mod trace;
mod witness;

use tnum_model::advice::in_words;
use tnum_model::isa::Instruction;

use crate::advice::message::Message;
use crate::advice::{faults, next_steps};
use crate::log::{self, Attempt, Complaint, Fault, Outcome, Path, Start, Subject};
use crate::options::Options;
use crate::report::{Diagnosis, Explanation, Place, Verdict};
use answer::{Answer, Question, Ruling};

pub(crate) fn diagnose(attempt: Attempt, options: Options) -> Diagnosis {
    let path = &attempt.path;
    let (message, ruling) = match attempt.outcome {
        Outcome::Accepted => (None, Ruling::of(Verdict::Accepted)),
        Outcome::Unclear(reason) => (None, Ruling::of(Verdict::Unknown(reason.into()))),
        Outcome::Rejected(message) => {
            let ruling = match log::complaint(&message) {
                Some(complaint) => {
                    with_origin_of_size(judge_bounds(path, complaint, options), path, complaint)
                }
                None => judge_other(path, &message, options),
            };
            (Some(message), ruling)
        }
    };
    let is_of_program = message.as_deref().and_then(Fault::of) == Some(Fault::OfProgram);
    let is_partial = message.is_none() || (path.start != Start::Entry && !is_of_program);
    let mut next_steps = Vec::new();
    if is_partial && !matches!(ruling.verdict, Verdict::Accepted | Verdict::SafeOnPath(_)) {
        next_steps.push(next_steps::whole_log(attempt.loader));
    }
    if matches!(ruling.verdict, Verdict::Unknown(_)) {
        next_steps.push(next_steps::ANALYZE.into());
    }
    let explanation = Explanation {
        program: attempt.program,
        at: path.steps.last().map(Place::of),
        message,
        verdict: ruling.verdict,
        trace: if options.trace {
            trace::rows(path)
        } else {
            Vec::new()
        },
    };
    Diagnosis {
        explanation,
        clues: ruling.clues,
        advice: ruling.advice,
        next_steps,
    }
}

fn judge_bounds(path: &Path, complaint: Complaint, options: Options) -> Ruling {
    let message = Message { complaint, path };
    let answer = match path.steps.is_empty() {
        true => Answer::Incomplete("the log does not show the instructions that lead there".into()),
        false if path.speculative => {
            Answer::Undecided("only speculative execution takes this path".into())
        }
        false => rounds::answer(path, Question::Bounds(complaint), options.time_limit),
    };
    let unknown = |reason: String| Verdict::Unknown(format!("{}; {reason}", message.in_words()));
    let (reason, witness) = match answer {
        Answer::Decided(ruling) => return ruling,
        Answer::Dead(dead) => return dead.ruling(None, message.advice(false)),
        Answer::Incomplete(reason) => (reason, message.witness()),
        Answer::Conditional(reason) if !complaint.forbids_zero_size => {
            return Ruling::of(unknown(reason));
        }
        Answer::Conditional(reason) | Answer::Undecided(reason) => (reason, None),
    };
    if complaint.forbids_zero_size {
        return Ruling::empty_access(complaint.size_limit.map(|limit| limit as i64));
    } else if message.is_unwritten_stack() {
        return Ruling::unwritten_stack();
    }
    let verdict = match witness {
        Some(witness) => Verdict::OutOfBounds(Box::new(witness)),
        None => unknown(reason),
    };
    let advice = message.advice(matches!(verdict, Verdict::OutOfBounds(_)));
    Ruling::with_advice(verdict, advice)
}

fn with_origin_of_size(mut ruling: Ruling, path: &Path, complaint: Complaint) -> Ruling {
    if complaint.forbids_zero_size && matches!(ruling.verdict, Verdict::NotBounds(_)) {
        // Before Linux 6.8 the message names the buffer, which comes before its size.
        let to_size = u8::from(complaint.subject == Subject::Pointer);
        let size = complaint.register.map(|named| named + to_size);
        if let Some(size @ 2..=5) = size {
            ruling.clues.extend(faults::origin_of_size(path, size));
        }
    }
    ruling
}

fn judge_other(path: &Path, message: &str, options: Options) -> Ruling {
    let fault = Fault::of(message);
    if fault.is_none() && log::is_cut_short(message) {
        return Ruling::of(Verdict::Unknown("the kernel's message is cut short".into()));
    }
    let account = faults::account(path, message);
    let (source, clue) = account.clue.unzip();
    let is_of_path = match path.steps.last().map(|step| step.instruction) {
        None => false,
        // Other messages after an `exit` come from later checks.
        Some(Instruction::Exit) => matches!(fault, Some(Fault::OfExit | Fault::UnsetRegister)),
        Some(_) => fault != Some(Fault::OfProgram),
    };
    let source = source.map(|position| path.steps[position].line);
    if is_of_path
        && !path.speculative
        && let Answer::Dead(dead) =
            rounds::answer(path, Question::Reached { source }, options.time_limit)
    {
        let lacks_pointer = fault.is_some_and(|fault| faults::lacks_pointer(fault, message));
        let advice = match account.advice {
            _ if lacks_pointer => faults::mend_on_dead_path(),
            Some(advice) => advice,
            None => in_words("make the rejected instruction valid on this path too"),
        };
        return dead.ruling(clue, advice);
    }
    Ruling {
        verdict: Verdict::NotBounds(account.reason),
        clues: clue.into_iter().collect(),
        advice: account.advice,
    }
}
