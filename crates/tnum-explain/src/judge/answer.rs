//! What is asked of a path, and what comes of it.

use tnum_model::advice::{self, Advice, c};

use crate::advice::message;
use crate::log::{CLEAR_FIRST, Complaint};
use crate::report::{Clue, Loss, Method, Proof, Suggestion, Verdict};

pub(super) const THIS_PATH_ONLY: &str =
    "this covers one path; the verifier stops at its first complaint, and may have others";

#[derive(Clone, Copy)]
pub(super) enum Question {
    /// Can the access leave its object?
    Bounds(Complaint),
    /// Does any input reach the last step? `source` is the line at which the register at fault
    /// got what it holds.
    Reached { source: Option<u64> },
}

pub(super) enum Answer {
    Decided(Ruling),
    /// No input follows the path.
    Dead(Box<Dead>),
    /// The log lacks something, as this text says. The kernel's message may decide by itself.
    Incomplete(String),
    /// There is a proof but for one assumption. The text names it, and says how to do without it.
    Conditional(String),
    /// Neither a proof nor a witness, for this reason.
    Undecided(String),
}

pub(super) struct Ruling {
    pub(super) verdict: Verdict,
    pub(super) clues: Vec<Clue>,
    pub(super) advice: Option<Advice>,
}

/// Branches that cannot all go as the path has them.
pub(super) struct Dead {
    pub(super) summary: String,
    pub(super) method: Method,
    /// The last of them.
    pub(super) loss: Loss,
    /// The others.
    pub(super) clues: Vec<Clue>,
    pub(super) notes: Vec<String>,
    /// The position of the first branch on the path that no input gets past.
    pub(super) first_impossible: usize,
}

impl Ruling {
    pub(super) fn of(verdict: Verdict) -> Self {
        Self {
            verdict,
            clues: Vec::new(),
            advice: None,
        }
    }

    pub(super) fn with_advice(verdict: Verdict, advice: Advice) -> Self {
        Self {
            advice: Some(advice),
            ..Self::of(verdict)
        }
    }

    fn not_bounds(reason: &str, advice: Advice) -> Self {
        Self::with_advice(Verdict::NotBounds(reason.into()), advice)
    }

    /// `greatest` is the greatest size that fits.
    pub(super) fn empty_access(greatest: Option<i64>) -> Self {
        let reason = "the size may be 0, and the function needs at least 1";
        Self::not_bounds(reason, message::nonzero_size(greatest))
    }

    pub(super) fn pointer_subtracted() -> Self {
        let reason =
            "a pointer is subtracted from a number, which gives no pointer; nothing is accessed";
        let advice = "subtract the pointer from another pointer into the same object. If the \
             compiler has reordered a sum, take the difference first and hide it with `asm \
             volatile(\"\" : \"+r\"(difference));`";
        Self::not_bounds(reason, advice::in_words(advice))
    }

    pub(super) fn unwritten_stack() -> Self {
        let reason =
            "the access stays inside the stack frame, but reads bytes that have not been written";
        Self::not_bounds(reason, advice::in_words(CLEAR_FIRST))
    }
}

impl Dead {
    /// `advice` makes the rejected instruction valid whichever way the branches go.
    pub(super) fn ruling(mut self, clue: Option<Clue>, mut advice: Advice) -> Ruling {
        advice.summary = format!(
            "the verifier checks this path all the same, so {}",
            advice.summary
        );
        if !self.clues.is_empty() {
            advice.summary +=
                ". Or move the code under the first of the tests, so that the last is not needed";
        }
        if !advice.c.is_empty() {
            let hide = c::hide_outcome(self.loss.at.instruction);
            advice.c.splice(0..0, hide);
        }
        self.clues.extend(clue);
        self.notes.push(THIS_PATH_ONLY.into());
        let proof = Proof {
            summary: self.summary,
            effect: "is not reached on this path".into(),
            method: self.method,
            loss: self.loss,
            suggestion: Suggestion::of(&advice),
            notes: self.notes,
        };
        Ruling {
            verdict: Verdict::SafeOnPath(Box::new(proof)),
            clues: self.clues,
            advice: Some(advice),
        }
    }
}
