//! What to prove: operators of tnums, and those of `Scalar` and `Register`.

use std::time::Duration;

use tnum::internal::Op;
use tnum_prove::{Job, Options, Outcome, ranges};

use crate::names;

/// What one word of the command line names.
#[derive(Clone, Debug)]
pub(super) enum Named {
    Tnum(Op),
    Ranges(Vec<ranges::Operator>),
}

/// A value parser for `add`, `scalar.add`, or `scalar` for all of its operators.
pub(super) fn named(name: &str) -> Result<Named, String> {
    let is_meant =
        |operator: &ranges::Operator| name == operator.domain() || name == operator.to_string();
    let found: Vec<_> = ranges::Operator::all().filter(is_meant).collect();
    if !found.is_empty() {
        Ok(Named::Ranges(found))
    } else if name.contains('.') {
        Err("no proof has this name; `tnum prove scalar register --list` lists them".to_owned())
    } else {
        names::operator(name).map(Named::Tnum)
    }
}

/// The rows of `jobs` come first, then one for each of `claims`.
pub(super) struct Plan {
    pub(super) jobs: Vec<Job>,
    pub(super) claims: Vec<ranges::Claim>,
}

impl Plan {
    pub(super) fn new(names: &[Named], options: &Options) -> Self {
        let (mut ops, mut operators) = (Vec::new(), Vec::new());
        for name in names {
            match name {
                Named::Tnum(op) => add_new(&mut ops, &[*op]),
                Named::Ranges(named) => add_new(&mut operators, named),
            }
        }
        if names.is_empty() {
            ops.extend(Op::ALL);
            // One query over a whole range operator ends only at a few bits.
            operators.extend(ranges::Operator::all().filter(|_| !options.direct_only));
        }
        Self {
            jobs: Job::plan(&ops, options),
            claims: ranges::Claim::plan(&operators, options),
        }
    }

    pub(super) fn headings(&self) -> impl Iterator<Item = Heading> {
        let of_tnums = self
            .jobs
            .iter()
            .flat_map(|job| job.claims().map(Heading::from));
        of_tnums.chain(self.claims.iter().copied().map(Heading::from))
    }
}

fn add_new<T: Copy + PartialEq>(list: &mut Vec<T>, items: &[T]) {
    for item in items {
        if !list.contains(item) {
            list.push(*item);
        }
    }
}

/// The columns of a row that are known before its proof.
#[derive(serde::Serialize)]
pub(super) struct Heading {
    pub(super) op: String,
    pub(super) property: String,
    pub(super) width: u32,
    pub(super) method: String,
    /// Always false. Scripts may still read it.
    twin: bool,
}

impl From<tnum_prove::Claim> for Heading {
    fn from(claim: tnum_prove::Claim) -> Self {
        Self {
            op: claim.op.name().to_owned(),
            property: claim.property.to_string(),
            width: claim.width.get(),
            method: claim.method.to_string(),
            twin: false,
        }
    }
}

impl From<ranges::Claim> for Heading {
    fn from(claim: ranges::Claim) -> Self {
        Self {
            op: claim.operator.to_string(),
            property: tnum_prove::Property::Sound.to_string(),
            width: claim.width.get(),
            method: claim.method.to_string(),
            twin: false,
        }
    }
}

/// A finished proof of either kind.
pub(super) struct Row {
    pub(super) heading: Heading,
    pub(super) verdict: Verdict,
    pub(super) time: Duration,
}

pub(super) enum Verdict {
    Proved,
    /// With the names of the operands.
    TnumRefuted(&'static [&'static str], tnum_prove::Counterexample),
    RangesRefuted(ranges::Counterexample),
    Unknown(String),
}

impl Verdict {
    pub(super) fn status(&self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::TnumRefuted(..) | Self::RangesRefuted(_) => "refuted",
            Self::Unknown(_) => "unknown",
        }
    }
}

impl From<tnum_prove::Row> for Row {
    fn from(row: tnum_prove::Row) -> Self {
        Self {
            heading: row.claim.into(),
            verdict: match row.outcome {
                Outcome::Proved => Verdict::Proved,
                Outcome::Refuted(example) => Verdict::TnumRefuted(row.claim.op.operands(), example),
                Outcome::Unknown(reason) => Verdict::Unknown(reason),
            },
            time: row.time,
        }
    }
}

impl From<ranges::Row> for Row {
    fn from(row: ranges::Row) -> Self {
        Self {
            heading: row.claim.into(),
            verdict: match row.outcome {
                ranges::Outcome::Proved => Verdict::Proved,
                ranges::Outcome::Refuted(example) => Verdict::RangesRefuted(example),
                ranges::Outcome::Unknown(reason) => Verdict::Unknown(reason),
            },
            time: row.time,
        }
    }
}
