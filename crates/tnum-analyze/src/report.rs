//! What the analysis says of a program.

use serde::Serialize;

/// The result for one program, with the functions that it calls.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    /// The name of the program's function.
    pub program: String,
    /// The worst of its findings.
    pub verdict: Verdict,
    /// How many loads, stores, atomics and helper buffers its code has.
    pub accesses: usize,
    /// How many of them can never be the first to go wrong.
    pub proved: usize,
    /// The others, the refuted ones first. Undecided ones with the same reason share a finding.
    pub findings: Vec<Finding>,
    /// What the verdict takes for granted about this program's surroundings.
    pub assumptions: Vec<String>,
    /// How long the analysis took.
    pub seconds: f64,
    /// What is known at each instruction, if that was asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<TraceRow>,
}

/// A [`Report`], with its findings as a person reads them.
#[doc(hidden)]
#[non_exhaustive]
pub struct Diagnosis {
    pub report: Report,
    /// One for each of the report's, in the same order.
    pub findings: Vec<tnum_model::finding::Finding>,
}

/// Whether accesses stay inside live objects. Later ones are worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Proved, on every path.
    Safe,
    /// Neither proved nor refuted.
    Unknown,
    /// Refuted, by running the program.
    Unsafe,
}

impl Verdict {
    /// The word that is printed.
    pub fn name(self) -> &'static str {
        match self {
            Self::Safe => "safe",
            Self::Unknown => "unknown",
            Self::Unsafe => "unsafe",
        }
    }
}

/// An access that is not proved safe.
#[derive(Clone, Debug, Serialize)]
pub struct Finding {
    /// `Unsafe` or `Unknown`.
    pub verdict: Verdict,
    /// The access.
    #[serde(flatten)]
    pub at: Place,
    /// What goes wrong, or why that could not be decided.
    pub reason: String,
    /// How many more accesses are undecided for the same reason.
    pub others: usize,
    /// The inputs of a run that goes wrong. The rest are 0, and each lookup succeeds.
    pub inputs: Vec<Input>,
}

/// An instruction, with its source line if the object has one.
#[derive(Clone, Debug, Serialize)]
pub struct Place {
    /// The function that holds it.
    pub function: String,
    /// Its number within its section, as `llvm-objdump -d` shows it.
    pub instruction: u32,
    /// Its text.
    pub code: String,
    /// The source file.
    pub file: Option<String>,
    /// The number of the source line.
    pub line: Option<u32>,
    /// The text of the source line.
    pub source: Option<String>,
}

/// A value that a program gets from outside.
#[derive(Clone, Debug, Serialize)]
pub struct Input {
    /// Where it gets it.
    #[serde(flatten)]
    pub at: Place,
    /// The value in a sentence, such as "bpf_map_lookup_elem returns NULL".
    pub summary: String,
}

/// What the fixed point knows as an instruction starts.
#[derive(Clone, Debug, Serialize)]
pub struct TraceRow {
    /// The instruction.
    #[serde(flatten)]
    pub at: Place,
    /// Each register that it reads, such as `r1=stack-16`. `None` if it is never reached.
    pub registers: Option<Vec<String>>,
}
