//! Tests that hold the replay and the verdicts against a plain interpreter.

mod conformance;
mod generate;
mod generated;
mod machine;
