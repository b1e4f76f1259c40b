//! `check`, on files that are right, wrong, and beyond it.

mod cases;
mod contracts;
mod faults;
mod headers;
mod layouts;
mod products;
mod ranges;
mod refusals;
mod statuses;
mod support;
