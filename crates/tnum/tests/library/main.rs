//! The library against its oracle, its paper and known answers.

mod exhaustive;
mod scalar;
mod support;
