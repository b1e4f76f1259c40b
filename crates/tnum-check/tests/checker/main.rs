//! `check`, on files that are right, wrong, and beyond it.

mod contracts;
mod faults;
mod headers;
mod refusals;
mod statuses;
mod support;
