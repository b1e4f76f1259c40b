//! The findings that a [`Row`] cannot hold. The JSON fields are those of these types.

use std::fmt;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::report::{Hex, Misbehaviour, Row};

/// All that a check finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// In the order of the file.
    pub findings: Vec<Finding>,
    /// What the verdicts do not cover.
    pub warnings: Vec<Warning>,
}

/// Code that was not checked, although a reader may think so.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// A function that computes a tnum or a range, and has no contract.
    Unchecked(String),
    /// Something that the verdicts take for granted, such as a macro being undefined.
    Assumed(String),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Unchecked(message) | Self::Assumed(message)) = self;
        f.write_str(message)
    }
}

/// A row, with its counterexample if that is about ranges.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The verdict.
    #[serde(flatten)]
    pub row: Row,
    /// Takes the place of the row's own counterexample.
    #[serde(rename = "counterexample", skip_serializing_if = "Option::is_none")]
    pub loss: Option<Box<Loss>>,
}

impl From<Row> for Finding {
    fn from(row: Row) -> Self {
        Self { row, loss: None }
    }
}

/// A call after which a register or a range lacks a value that it can have.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Loss {
    /// Which kind of jump or instruction it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub case: Option<String>,
    /// The arguments.
    pub inputs: Vec<Argument>,
    /// For registers, whether `reg_bounds_sync` would leave the inputs as they are.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reduced: Option<bool>,
    /// Whether the function is proved sound for reduced inputs.
    pub needs_unreduced: bool,
    /// What lacks the value, after the call.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<Argument>,
    /// The value that it lacks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missed: Option<Hex>,
    /// The two members that leave the value out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub excluded_by: Option<[String; 2]>,
    /// The returned integer, where that is wrong.
    #[serde(rename = "result", skip_serializing_if = "Option::is_none")]
    pub returned: Option<Hex>,
    /// Undefined behaviour, or a loop that never ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<Misbehaviour>,
    /// What the compiled function did. Without a fault, it gave the same outputs.
    pub replay: Outcome,
}

/// A structure or an integer that is passed or returned.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Argument {
    /// The parameter.
    pub name: String,
    /// For a structure, its members.
    #[serde(rename = "argument", skip_serializing_if = "Option::is_none")]
    pub set: Option<Set>,
    /// For an integer, its value.
    #[serde(rename = "argument", skip_serializing_if = "Option::is_none")]
    pub number: Option<Hex>,
    /// The value in the structure that leads to the loss.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub member: Option<Hex>,
}

/// The members of a structure that describe its values. In JSON, an object with each by name.
#[derive(Clone, Debug)]
pub struct Set(pub Vec<Pair>);

/// Two members that belong together, such as a lower and an upper bound.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pair {
    /// As the C file spells them.
    pub names: [String; 2],
    /// Their bits.
    pub words: [Hex; 2],
    /// Their values, if they are signed.
    pub signed: Option<[i64; 2]>,
}

impl Serialize for Set {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (name, word) in self
            .0
            .iter()
            .flat_map(|pair| pair.names.iter().zip(&pair.words))
        {
            map.serialize_entry(name, word)?;
        }
        map.end()
    }
}

/// How a call of the compiled function ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "ending", rename_all = "lowercase")]
pub enum Outcome {
    /// As usual.
    Returned,
    /// The compiler's checks for undefined behaviour, or the processor, stopped it.
    Trapped,
    /// It ran out of time.
    Hung,
}
