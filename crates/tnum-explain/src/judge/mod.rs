//! From a rejection to a verdict.

mod access;
mod case;
mod dead;
mod finding;
mod loss;
mod mend;
mod offset;
pub(crate) mod prover;
mod rounds;
mod safe;
mod search;
mod suggest;
mod trace;
mod witness;

use tnum_model::isa::Instruction;

use crate::advice::message::Message;
use crate::advice::{faults, next_steps};
use crate::evidence::{Complaint, Start, Subject};
use crate::log::{self, Attempt, Fault, Outcome, Path};
use crate::options::Options;
use crate::report::{Advice, Diagnosis, Explanation, Place, Verdict};
use finding::{Answer, Finding, Question};

pub(crate) fn diagnose(attempt: Attempt, options: Options) -> Diagnosis {
    let path = &attempt.path;
    let (message, finding) = match attempt.outcome {
        Outcome::Accepted => (None, Finding::of(Verdict::Accepted)),
        Outcome::Unclear(reason) => (None, Finding::of(Verdict::Unknown(reason.into()))),
        Outcome::Rejected(message) => {
            let finding = match log::complaint(&message) {
                Some(complaint) => {
                    with_origin_of_size(judge_bounds(path, complaint, options), path, complaint)
                }
                None => judge_other(path, &message, options),
            };
            (Some(message), finding)
        }
    };
    let is_of_program = message
        .as_deref()
        .and_then(Fault::of)
        .is_some_and(Fault::is_of_whole_program);
    let is_partial = message.is_none() || (path.start != Start::Entry && !is_of_program);
    let mut next_steps = Vec::new();
    if is_partial && !matches!(finding.verdict, Verdict::Accepted | Verdict::SafeOnPath(_)) {
        next_steps.push(next_steps::whole_log(attempt.loader));
    }
    if matches!(finding.verdict, Verdict::Unknown(_)) {
        next_steps.push(next_steps::ANALYZE.into());
    }
    let explanation = Explanation {
        program: attempt.program,
        at: path.steps.last().map(Place::of),
        message,
        verdict: finding.verdict,
        trace: if options.trace {
            trace::rows(path)
        } else {
            Vec::new()
        },
    };
    Diagnosis {
        explanation,
        clues: finding.clues,
        advice: finding.advice,
        next_steps,
    }
}

fn judge_bounds(path: &Path, complaint: Complaint, options: Options) -> Finding {
    let message = Message { complaint, path };
    let answer = match path.steps.is_empty() {
        true => Answer::Incomplete("the log does not show the instructions that lead there".into()),
        false if path.speculative => {
            Answer::Undecided("only speculative execution takes this path".into())
        }
        false => rounds::answer(path, Question::Bounds(complaint), options.time_limit),
    };
    let (reason, witness) = match answer {
        Answer::Decided(finding) => return finding,
        Answer::Dead(dead) => return dead.finding(None, message.advice(false)),
        Answer::Incomplete(reason) => (reason, message.witness()),
        Answer::Conditional(reason) if !complaint.forbids_zero_size => {
            return Finding::of(Verdict::Unknown(format!(
                "{}; {reason}",
                message.in_words()
            )));
        }
        Answer::Conditional(reason) | Answer::Undecided(reason) => (reason, None),
    };
    if complaint.forbids_zero_size {
        return Finding::empty_access(complaint.size_limit.map(|limit| limit as i64));
    } else if message.is_unwritten_stack() {
        return Finding::unwritten_stack();
    }
    let verdict = match witness {
        Some(witness) => Verdict::OutOfBounds(Box::new(witness)),
        None => Verdict::Unknown(format!("{}; {reason}", message.in_words())),
    };
    let advice = message.advice(matches!(verdict, Verdict::OutOfBounds(_)));
    Finding::with_advice(verdict, advice)
}

fn with_origin_of_size(mut finding: Finding, path: &Path, complaint: Complaint) -> Finding {
    if complaint.forbids_zero_size && matches!(finding.verdict, Verdict::NotBounds(_)) {
        // Before Linux 6.8 the message names the buffer, which comes before its size.
        let size = complaint
            .register
            .map(|named| named + u8::from(complaint.subject == Subject::Pointer));
        let size = size.filter(|size| (2..=5).contains(size));
        finding
            .clues
            .extend(size.and_then(|size| faults::origin_of_size(path, size)));
    }
    finding
}

fn judge_other(path: &Path, message: &str, options: Options) -> Finding {
    let fault = Fault::of(message);
    if fault.is_none() && log::is_cut_short(message) {
        return Finding::of(Verdict::Unknown("the kernel's message is cut short".into()));
    }
    let account = faults::account(path, message);
    let (source, clue) = account.clue.unzip();
    let is_of_path = match path.steps.last().map(|step| step.instruction) {
        None => false,
        Some(Instruction::Exit) => fault.is_some_and(Fault::can_be_of_exit),
        Some(_) => !fault.is_some_and(Fault::is_of_whole_program),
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
            None => Advice::in_words("make the rejected instruction valid on this path too"),
        };
        return dead.finding(clue, advice);
    }
    Finding {
        verdict: Verdict::NotBounds(account.reason),
        clues: clue.into_iter().collect(),
        advice: account.advice,
    }
}
