//! Proves that code on ranges loses no value: the verifier's range logic, and operators whose
//! layout has a `min` and a `max`.
//!
//! A *state* is a structure that stands for a set of numbers. A `rule` says which numbers the
//! states hold before a call, and which they must hold after it. `catalog` has the rules for the
//! kernel's functions. Callees are proved first (`schedule`), and their rules then stand in for
//! their bodies (`summary`), which keeps each query small.

mod bpf;
mod catalog;
mod checker;
mod cnum;
mod formula;
mod harness;
mod operator;
mod products;
mod proof;
mod rule;
mod schedule;
mod state;
mod subject;
mod summary;
mod testing;
mod verdict;
mod witness;

pub(crate) use catalog::{Family, REDUCTION, is_range_logic, looks_like_range_logic};
pub(crate) use harness::{MEMBERS_USED, kernel_usage, trim_structures};
pub(crate) use operator::{operator_usage, product_usage};
pub(crate) use schedule::{Lemma, check_all};
pub(crate) use subject::Subject;
