//! What a function owes, in one form for operators on tnums and for range logic.
//!
//! A *state* is a structure that stands for a set of numbers, such as a tnum or a register. A
//! `rule` says which numbers the states hold before a call, and which they must hold after it.

mod harness;
mod operator;
mod rule;
mod state;
mod trial;
mod usage;

pub(crate) use harness::{Harness, passing};
pub(crate) use operator::{PRODUCT, operator_usage};
pub(crate) use rule::{
    Condition, Holding, Members, Number, Returned, Rule, X, Y, case_of, holding, whole,
};
pub(crate) use state::{Parts, State, Test, is_ordered};
pub(crate) use trial::{Goal, Trial};
pub(crate) use usage::{Claim, Input, Passing, Source, Subject, Summary, Usage, Variant};
