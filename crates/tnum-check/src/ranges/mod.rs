//! The verifier's range logic: which functions it has, what each owes, and how each is called.

mod bpf;
mod catalog;
mod cnum;
mod entry;

pub(crate) use catalog::{Family, REDUCTION, is_range_logic, looks_like_range_logic};
pub(crate) use entry::{MEMBERS_USED, kernel_usage, trim_structures};
