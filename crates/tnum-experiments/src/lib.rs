//! Precision and speed experiments on tnum operators.
//!
//! This crate serves the `tnum` command and the benchmarks. It has no stable Rust API.

pub mod compare;
pub mod cycles;
pub mod histogram;
pub mod operands;
pub mod precision;
pub mod report;
pub mod speed;
pub mod throughput;
pub mod workload;
