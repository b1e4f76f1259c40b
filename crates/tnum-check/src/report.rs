//! What a check finds. The JSON fields are those of these types.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::error::Location;

/// What is known about one property of one function.
#[derive(Clone, Debug, Serialize)]
pub struct Row {
    /// The C function.
    pub function: String,
    /// What it was checked against, or `None` where that is not known.
    pub op: Option<String>,
    /// What was asked.
    pub property: Property,
    /// What came of it.
    pub status: Status,
    /// The most bits that an input of the proof may have.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<u32>,
    /// Where the function is defined.
    #[serde(flatten)]
    pub location: Location,
    /// For `bounded`, how many inputs of full width passed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tests: Option<usize>,
    /// For `unknown` and `skipped`, why.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// For `refuted`, the input that shows it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Box<Counterexample>>,
    /// For a function that is not proved optimal, how often it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub precision: Option<Precision>,
    /// The time taken.
    pub seconds: f64,
}

/// What can be asked of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Property {
    /// It ends, without undefined behaviour, in an answer that holds every concrete result.
    Sound,
    /// No sound answer is more precise.
    Optimal,
}

/// How far a property was settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// It holds for all inputs.
    Proved,
    /// It holds for all narrow inputs, and passed tests at full width.
    Bounded,
    /// An input breaks it.
    Refuted,
    /// Neither was shown.
    Unknown,
    /// The function was not checked.
    Skipped,
}

/// An input for which a function is wrong or imprecise.
#[derive(Clone, Debug, Serialize)]
pub struct Counterexample {
    /// The arguments.
    pub inputs: Vec<Input>,
    /// What the function returns, unless it faults.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub result: Option<Datum>,
    /// A concrete result that the returned tnum does not hold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missed: Option<Hex>,
    /// The optimal answer, where it is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub best: Option<Datum>,
    /// Undefined behaviour, or a loop that never ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<Misbehaviour>,
    /// What the compiled function did with these arguments.
    pub replay: Replay,
}

/// One argument.
#[derive(Clone, Debug, Serialize)]
pub struct Input {
    /// The parameter.
    pub name: String,
    /// What is passed.
    pub argument: Datum,
    /// The member of a tnum that leads to the missed result.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub member: Option<Hex>,
}

/// An argument or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
pub enum Datum {
    /// The two may overlap, where a function is at fault.
    Tnum {
        /// The bits known to be 1.
        value: Hex,
        /// The unknown bits.
        mask: Hex,
    },
    /// An integer.
    Number(Hex),
    /// A truth value.
    Truth(bool),
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tnum { value, mask } => write!(f, "({value}; {mask})"),
            Self::Number(number) => number.fmt(f),
            Self::Truth(truth) => truth.fmt(f),
        }
    }
}

/// A word. In JSON it is a string, since many readers lose bits of a 64-bit number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hex(pub u64);

impl fmt::Display for Hex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#x}", self.0)
    }
}

impl Serialize for Hex {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Why a call gives no result.
#[derive(Clone, Debug, Serialize)]
pub struct Misbehaviour {
    /// What happens.
    pub cause: String,
    /// Where.
    #[serde(flatten)]
    pub location: Location,
}

/// How a call of the compiled function ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "ending", content = "result", rename_all = "lowercase")]
pub enum Replay {
    /// With this result.
    Returned(Datum),
    /// The compiler's checks for undefined behaviour, or the processor, stopped it.
    Trapped,
    /// It ran out of time.
    Hung,
}

/// How many of all narrow inputs get the optimal answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Precision {
    /// The bits of each input.
    pub width: u32,
    /// How many inputs there are.
    pub inputs: usize,
    /// How many get the optimal answer.
    pub optimal: usize,
}
