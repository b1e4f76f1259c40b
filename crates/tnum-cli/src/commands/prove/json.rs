//! The output for scripts. Words are strings of trits, since JSON's numbers cannot hold them.

use serde::Serialize;
use tnum::Tnum;
use tnum_prove::{Fault, Outcome};

use super::text::trits;

#[derive(Serialize)]
pub(super) struct Claim {
    op: &'static str,
    property: String,
    width: u32,
    method: String,
    twin: bool,
}

impl From<tnum_prove::Claim> for Claim {
    fn from(claim: tnum_prove::Claim) -> Self {
        Self {
            op: claim.op.name(),
            property: claim.property.to_string(),
            width: claim.width.get(),
            method: claim.method.to_string(),
            twin: claim.is_about_twin(),
        }
    }
}

#[derive(Serialize)]
pub(super) struct Row {
    #[serde(flatten)]
    claim: Claim,
    status: String,
    seconds: f64,
    #[serde(flatten)]
    detail: Option<Detail>,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Detail {
    Counterexample(Counterexample),
    Reason(String),
}

impl From<&tnum_prove::Row> for Row {
    fn from(row: &tnum_prove::Row) -> Self {
        Self {
            claim: row.claim.into(),
            status: row.outcome.to_string(),
            seconds: row.time.as_micros() as f64 / 1e6,
            detail: match &row.outcome {
                Outcome::Proved => None,
                Outcome::Refuted(example) => Some(Detail::Counterexample(example.into())),
                Outcome::Unknown(reason) => Some(Detail::Reason(reason.clone())),
            },
        }
    }
}

#[derive(Serialize)]
struct Counterexample {
    operands: Vec<String>,
    result: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    bit: Option<u32>,
    #[serde(flatten)]
    evidence: Evidence,
}

#[derive(Serialize)]
#[serde(tag = "fault", rename_all = "kebab-case")]
enum Evidence {
    IllFormed,
    Unsound {
        members: Vec<String>,
        concrete: String,
    },
    Imprecise {
        better: String,
    },
}

impl From<&tnum_prove::Counterexample> for Counterexample {
    fn from(example: &tnum_prove::Counterexample) -> Self {
        let bits = |&word| Tnum::constant(word).to_string();
        Self {
            operands: example.operands.iter().map(Tnum::to_string).collect(),
            result: trits(example.result),
            bit: example.bit,
            evidence: match &example.fault {
                Fault::IllFormed => Evidence::IllFormed,
                Fault::Unsound { members, concrete } => Evidence::Unsound {
                    members: members.iter().map(bits).collect(),
                    concrete: bits(concrete),
                },
                Fault::Imprecise { better } => Evidence::Imprecise {
                    better: trits(*better),
                },
            },
        }
    }
}

#[derive(Serialize)]
pub(super) struct Observation {
    observation: &'static str,
    status: &'static str,
    #[serde(flatten)]
    example: Option<Example>,
}

#[derive(Serialize)]
struct Example {
    width: u32,
    operands: Vec<String>,
    expressions: [&'static str; 2],
    results: [String; 2],
}

impl From<&tnum_prove::Observation> for Observation {
    fn from(observation: &tnum_prove::Observation) -> Self {
        let example = observation.example.as_ref().map(|example| Example {
            width: example.sides[0].1.width(),
            operands: (example.operands.iter().map(|(_, tnum)| tnum.to_string())).collect(),
            expressions: example.sides.map(|(expression, _)| expression),
            results: example.sides.map(|(_, tnum)| tnum.to_string()),
        });
        Self {
            observation: observation.statement,
            status: if example.is_some() {
                "proved"
            } else {
                "unknown"
            },
            example,
        }
    }
}
