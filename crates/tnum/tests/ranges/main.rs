//! `Scalar` and `Register` against plain sets of members.

#[allow(dead_code, reason = "shared with the library's tests")]
#[path = "../library/effort.rs"]
mod effort;
#[allow(dead_code, reason = "shared with the library's tests")]
#[path = "../library/support.rs"]
mod support;

mod examples;
mod mixed_widths;
mod operators;
mod register;
mod scalar;
mod sets;
mod text;
