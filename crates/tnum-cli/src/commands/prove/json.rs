//! The output for scripts. Words are strings, since JSON's numbers cannot hold them.

use serde::Serialize;
use tnum::Tnum;
use tnum_prove::{Fault, ranges};

use super::plan::{self, Heading, Verdict};
use super::text::trits;

#[derive(Serialize)]
pub(super) struct Row<'a> {
    #[serde(flatten)]
    heading: &'a Heading,
    status: &'static str,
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

impl<'a> From<&'a plan::Row> for Row<'a> {
    fn from(row: &'a plan::Row) -> Self {
        Self {
            heading: &row.heading,
            status: row.verdict.status(),
            seconds: row.time.as_micros() as f64 / 1e6,
            detail: match &row.verdict {
                Verdict::Proved => None,
                Verdict::TnumRefuted(_, example) => Some(Detail::Counterexample(example.into())),
                Verdict::RangesRefuted(example) => Some(Detail::Counterexample(example.into())),
                Verdict::Unknown(reason) => Some(Detail::Reason(reason.clone())),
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
    #[serde(skip_serializing_if = "Option::is_none")]
    case: Option<String>,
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
            case: None,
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

impl From<&ranges::Counterexample> for Counterexample {
    fn from(example: &ranges::Counterexample) -> Self {
        let unsound = Evidence::Unsound {
            members: example.members.map(|member| member.to_string()).into(),
            concrete: example.concrete.to_string(),
        };
        Self {
            operands: example.operands.to_vec(),
            result: example.result.clone(),
            bit: None,
            case: Some(example.case.clone()),
            evidence: if example.is_well_formed {
                unsound
            } else {
                Evidence::IllFormed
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
