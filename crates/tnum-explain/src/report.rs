//! What is found out about a log. The field names are those of `tnum explain --json`.
//!
//! Text may quote the log, control characters included.

use serde::Serialize;
use tnum_model::advice::{Advice, Fix};

use crate::log::Step;

/// The verdict on one program, or on a log with no rejection.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// The program's name, where the loader or the kernel gives it.
    pub program: Option<String>,
    /// Where the verifier stopped.
    pub at: Option<Place>,
    /// The kernel's error message.
    pub message: Option<String>,
    /// What we found.
    pub verdict: Verdict,
    /// The path, if it was asked for.
    pub trace: Vec<TraceRow>,
}

/// An [`Explanation`], with help for whoever has to mend the program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The verdict.
    pub explanation: Explanation,
    /// Other instructions that take part in the rejection.
    pub clues: Vec<Clue>,
    /// What to change. For `safe-on-path` it extends the proof's suggestion.
    pub advice: Option<Advice>,
    /// How to find out more, where the log does not tell enough.
    pub next_steps: Vec<String>,
}

/// An instruction that takes part in a rejection.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Clue {
    /// Why it matters.
    pub title: String,
    /// The instruction.
    #[serde(flatten)]
    pub at: Place,
    /// What happens there.
    pub label: String,
}

/// Whose fault a rejection is.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// Some inputs take the access out of its object.
    OutOfBounds(Box<Witness>),
    /// No input that follows this path does, or no input follows it at all.
    SafeOnPath(Box<Proof>),
    /// The rejection is about something else, as this text says.
    NotBounds(String),
    /// Undecided, for this reason.
    Unknown(String),
    /// The verifier found no fault.
    Accepted,
}

impl Verdict {
    /// The name that the command prints.
    pub fn name(&self) -> &'static str {
        match self {
            Self::OutOfBounds(_) => "out-of-bounds",
            Self::SafeOnPath(_) => "safe-on-path",
            Self::NotBounds(_) => "not-bounds",
            Self::Unknown(_) => "unknown",
            Self::Accepted => "accepted",
        }
    }
}

/// An instruction in a log.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Place {
    /// Its index in the program.
    pub instruction: u32,
    /// Its text.
    pub code: String,
    /// The line of the log.
    pub line: u64,
    /// The source line that the log shows for it.
    pub source: Option<String>,
}

impl Place {
    pub(crate) fn of(step: &Step) -> Self {
        Self {
            instruction: step.index,
            code: step.text.to_string(),
            line: step.line,
            source: step.source.as_deref().map(str::to_owned),
        }
    }
}

/// Inputs that follow the path and take the access out of bounds.
#[derive(Clone, Debug, Serialize)]
pub struct Witness {
    /// All of it, as a sentence.
    pub summary: String,
    /// What the rejected instruction does with these inputs, in words.
    pub effect: String,
    /// The offset of the first byte, from the start of the object or from the frame pointer.
    pub offset: i64,
    /// The number of bytes, or `None` where the kernel stopped at pointer arithmetic.
    pub size: Option<u64>,
    /// The size of the object.
    pub object_size: u64,
    /// The inputs that the access or a branch depends on, in the order of the path.
    pub inputs: Vec<InputValue>,
    /// What has to be true of the world for these inputs to occur.
    pub assumptions: Vec<String>,
}

/// One input of a witness.
#[derive(Clone, Debug, Serialize)]
pub struct InputValue {
    /// The input and its value, in words.
    pub summary: String,
    /// The register that first holds it, such as `r0`.
    pub register: Option<String>,
    /// Its bits.
    pub value: u64,
    /// Whether the access itself depends on it, and not only some branch.
    pub decisive: bool,
    /// The instruction that produces it.
    pub from: Option<Place>,
}

/// Why an access is safe on its path, and how to show the verifier.
#[derive(Clone, Debug, Serialize)]
pub struct Proof {
    /// What was proved, as a sentence.
    pub summary: String,
    /// What holds at the rejected instruction, in words.
    pub effect: String,
    /// What proved it.
    pub method: Method,
    /// Where the kernel lost the fact.
    pub loss: Loss,
    /// What to change.
    pub suggestion: Suggestion,
    /// What the proof covers and rests on.
    pub notes: Vec<String>,
}

/// How a proof was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Known bits and ranges were enough.
    Scalar,
    /// It took the SAT solver.
    Solver,
}

/// The point at which the kernel knows less than is true.
#[derive(Clone, Debug, Serialize)]
pub struct Loss {
    /// The instruction.
    #[serde(flatten)]
    pub at: Place,
    /// What happens there.
    pub cause: String,
    /// What `kernel` and `actual` speak of, such as `r6`.
    pub subject: String,
    /// What the kernel knows.
    pub kernel: String,
    /// What is true on this path.
    pub actual: String,
}

/// A change that lets the verifier see what is true.
#[derive(Clone, Debug, Serialize)]
pub struct Suggestion {
    /// The change, in words.
    pub summary: String,
    /// The instructions to add, where a few will do.
    pub fixes: Vec<Fix>,
}

impl Suggestion {
    pub(crate) fn of(advice: &Advice) -> Self {
        Self {
            summary: advice.summary.clone(),
            fixes: advice.fixes.clone(),
        }
    }
}

/// One step of the path.
#[derive(Clone, Debug, Serialize)]
pub struct TraceRow {
    /// The instruction.
    #[serde(flatten)]
    pub at: Place,
    /// For a conditional branch, whether the path takes it.
    pub taken: Option<bool>,
    /// The registers that it writes or compares, as they are afterwards.
    pub registers: Vec<Knowledge>,
}

/// What is known of a register.
#[derive(Clone, Debug, Serialize)]
pub struct Knowledge {
    /// Such as `r6`.
    pub register: String,
    /// What the kernel prints for it, as trits and a range.
    pub kernel: Option<String>,
    /// What known bits and ranges give, without the solver.
    pub ours: Option<String>,
}
