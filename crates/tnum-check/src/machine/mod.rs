//! Runs a program on numbers or on terms, with one body of code for both.
//!
//! On terms a branch may go both ways. The machine then parks a copy of its state at the branch's
//! label, and goes on. It always works on the earliest instruction that has a state, so the states
//! bound for a label have all arrived when it gets there, and it merges them into one. A formula
//! thus grows with the instructions run, and not with the paths through them.

mod arithmetic;
mod outcome;
mod run;
mod state;
mod word;

pub(crate) use arithmetic::trailing_zeros;
pub(crate) use outcome::{EndedCall, Outcome, Settings, Summarizer, WAYS};
pub(crate) use run::{Start, run, run_round, run_summarizing};
pub(crate) use state::Slots;
pub(crate) use word::Word;
