//! What to change in a program.

pub mod c;
mod mistake;

pub use mistake::Mistake;
use serde::Serialize;

use crate::isa::Reg;

/// The label in a [`Fix`] for the way out that avoids the access.
const SKIP: &str = "skip";

/// A change to the program.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// The change, in words.
    pub summary: String,
    /// The instructions to add, where a few will do.
    pub fixes: Vec<Fix>,
    /// The lines of C to add, where a few will do.
    pub c: Vec<String>,
}

/// Instructions to add at one place.
#[derive(Clone, Debug, Serialize)]
pub struct Fix {
    /// The index of the instruction that they go before.
    pub before: u32,
    /// LLVM's BPF assembly, in which `skip` labels the way out that avoids the access.
    pub code: Vec<String>,
}

/// Advice with no code.
pub fn in_words(summary: impl Into<String>) -> Advice {
    with_c(summary, Vec::new())
}

/// Advice with lines of C.
pub fn with_c(summary: impl Into<String>, c: Vec<String>) -> Advice {
    Advice {
        summary: summary.into(),
        fixes: Vec::new(),
        c,
    }
}

/// The instruction that avoids an access where a register is so related to a limit.
pub fn skip_if(register: Reg, comparison: &str, limit: impl std::fmt::Display) -> String {
    format!("if r{register} {comparison} {limit} goto {SKIP}")
}

/// A fix as a sentence.
pub(crate) fn describe(fix: &Fix) -> String {
    let text = format!(
        "before instruction {}, add `{}`",
        fix.before,
        fix.code.join("; ")
    );
    match fix.code.iter().any(|line| line.ends_with(SKIP)) {
        true => format!("{text}, where `{SKIP}` avoids the access"),
        false => text,
    }
}
