//! What a proof ends with.

use std::fmt;
use std::time::Duration;

use tnum::Width;
use tnum::internal::Op;

use super::Counterexample;

/// One property of one operator at one width, and how it is to be proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Claim {
    /// The operator.
    pub op: Op,
    /// What is claimed of it.
    pub property: Property,
    /// The width of the operands.
    pub width: Width,
    /// The kind of proof.
    pub method: Method,
}

impl Claim {
    /// Whether the proof is of the operator's plain twin, which is only tested equal to it.
    pub fn is_about_twin(self) -> bool {
        self.op.has_twin() && self.method != Method::Exhaustive
    }
}

/// A claim, and what became of it.
#[derive(Clone, Debug)]
pub struct Row {
    /// What was tried.
    pub claim: Claim,
    /// How it ended.
    pub outcome: Outcome,
    /// The time by the clock, from making the terms to the answer.
    pub time: Duration,
}

/// What an operator can promise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    /// The result is well formed, and holds every concrete result.
    Sound,
    /// It is sound, and no smaller result would be.
    Optimal,
}

/// A kind of proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Soundness, by one query over the whole operator.
    Direct,
    /// Soundness, by induction over a multiplication's loop.
    Induction,
    /// Optimality, by naming members that give each bit each value.
    Witnesses,
    /// Optimality, by induction on the number of unknown bits.
    Splitting,
    /// Either property, by running the shipped code on all operands.
    Exhaustive,
}

/// How a proof ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The claim holds for all operands of the width.
    Proved,
    /// It does not.
    Refuted(Counterexample),
    /// Neither was shown, for this reason.
    Unknown(String),
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sound => "sound",
            Self::Optimal => "optimal",
        })
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Direct => "direct",
            Self::Induction => "induction",
            Self::Witnesses => "witnesses",
            Self::Splitting => "splitting",
            Self::Exhaustive => "exhaustive",
        })
    }
}

/// The status alone: `proved`, `refuted` or `unknown`.
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proved => "proved",
            Self::Refuted(_) => "refuted",
            Self::Unknown(_) => "unknown",
        })
    }
}
