//! What a BPF program means, for `tnum explain` and `tnum analyze`.
//!
//! This crate serves the `tnum` command and has no stable Rust API.

pub mod contexts;
pub mod helpers;
pub mod isa;
