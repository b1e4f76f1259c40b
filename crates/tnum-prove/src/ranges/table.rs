//! The operators of `Scalar` and `Register` that have proofs, and the widths to prove them at.

use std::fmt;

use tnum::internal::Op;
use tnum::{Relation, Width};

use super::concrete::Linear;
use super::operation::Operation;
use crate::proof::Options;

const SCALAR: &str = "reduce range from add sub and or xor not shl lshr ashr zext sext cast meet_low join meet widen is_subset assume mul udiv urem sdiv srem";
const REGISTER: &str = "reduce range from add sub and or xor not shl lshr ashr zext sext meet_low join meet widen is_subset assume assume_low mul udiv urem sdiv srem";

const RELATIONS: [Relation; 12] = {
    use Relation::*;
    [
        Eq, Ne, Ult, Ule, Ugt, Uge, Slt, Sle, Sgt, Sge, AnyBit, NoBit,
    ]
};

/// An operator of one of the two types, such as `register.add`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    pub(super) of_register: bool,
    name: &'static str,
}

impl Operator {
    /// Every operator that has a proof.
    pub fn all() -> impl Iterator<Item = Self> {
        let of = |of_register, names: &'static str| {
            names.split(' ').map(move |name| Self { of_register, name })
        };
        of(false, SCALAR).chain(of(true, REGISTER))
    }

    /// `scalar` or `register`.
    pub fn domain(self) -> &'static str {
        if self.of_register {
            "register"
        } else {
            "scalar"
        }
    }

    /// The cases that its proof covers.
    pub(super) fn operations(self, width: u32) -> Vec<Operation> {
        use Operation::*;
        // BPF extends from 8, 16 and 32 bits. From 48, a register takes another way.
        let extensions = |signed| {
            [1, 2, 4, 6]
                .map(|eighths| Extend {
                    bits: (width * eighths / 8).max(1),
                    signed,
                })
                .to_vec()
        };
        let joins = |widens| [false, true].map(|second| Join { second, widens }).to_vec();
        let branches = |low| {
            RELATIONS
                .into_iter()
                .flat_map(|relation| {
                    [false, true].map(|second| Assume {
                        relation,
                        second,
                        low,
                    })
                })
                .collect()
        };
        vec![match self.name {
            "reduce" => Reduce,
            "range" => Range,
            "from" if self.of_register => return vec![FromTnum, FromWhole, FromLow],
            "from" => FromTnum,
            "add" => Linear(self::Linear::Add),
            "sub" => Linear(self::Linear::Sub),
            "and" => Linear(self::Linear::And),
            "or" => Linear(self::Linear::Or),
            "xor" => Linear(self::Linear::Xor),
            "not" => Not,
            "shl" => Shl,
            "lshr" => Shr { signed: false },
            "ashr" => Shr { signed: true },
            "zext" => return extensions(false),
            "sext" => return extensions(true),
            "cast" => {
                return vec![
                    Truncate,
                    CastBack { signed: false },
                    CastBack { signed: true },
                ];
            }
            "meet_low" => MeetLow,
            "join" => return joins(false),
            "meet" => Meet,
            "widen" => return joins(true),
            "is_subset" => IsSubset,
            "assume" => return branches(false),
            "assume_low" => return branches(true),
            "mul" => Mul,
            name => Divide(Op::from_name(name).expect("a division")),
        }]
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}.{}", self.domain(), self.name))
    }
}

/// A kind of proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// One query over the whole operator.
    Direct,
    /// A lemma for each function that the operator calls.
    Lemmas,
    /// The same, but taking on trust a few laws of arithmetic and the operator on tnums.
    Laws,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Direct => "direct",
            Self::Lemmas => "lemmas",
            Self::Laws => "lemmas+laws",
        })
    }
}

/// That one operator is sound at one width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Claim {
    /// The operator.
    pub operator: Operator,
    /// The width of the operands; for a register, that of the whole.
    pub width: Width,
    /// The kind of proof.
    pub method: Method,
}

impl Claim {
    /// The claims about these operators. Those that speak of a low half need an even width, and
    /// are left out at any other.
    pub fn plan(operators: &[Operator], options: &Options) -> Vec<Self> {
        let mut claims = Vec::new();
        for &operator in operators {
            let has_halves = operator.of_register || matches!(operator.name, "cast" | "meet_low");
            let widths = match options.width {
                Some(width) => vec![width.get()],
                None if has_halves => vec![64],
                None => vec![64, 32],
            };
            let method = match operator.operations(64)[0] {
                _ if options.direct_only => Method::Direct,
                Operation::Mul | Operation::Divide(_) => Method::Laws,
                _ => Method::Lemmas,
            };
            let widths = widths
                .into_iter()
                .filter(|width| !has_halves || width % 2 == 0);
            claims.extend(widths.filter_map(Width::new).map(|width| Self {
                operator,
                width,
                method,
            }));
        }
        claims
    }
}
