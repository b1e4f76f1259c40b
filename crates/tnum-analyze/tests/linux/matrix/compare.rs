//! The rules by which a verdict of ours disagrees with the kernel's.

use std::fmt;
use std::path::Path;

use tnum_analyze::Report;

use super::generate::Case;
use super::harmless;

/// What the kernel made of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ruling {
    Accepted,
    /// Rejected, for a reason that `harmless.txt` lists.
    Harmless,
    /// Rejected for any other reason.
    Memory,
}

/// One program, with the kernel's verdict and one of ours.
pub struct Comparison<'a> {
    pub family: &'a str,
    pub object: &'a Path,
    pub case: &'a Case,
    pub rejection: Option<String>,
    pub has_btf: bool,
    pub answer: Report,
}

impl Comparison<'_> {
    fn has(&self, mark: &str) -> bool {
        self.case.marks.contains(mark)
    }

    pub fn ruling(&self) -> Ruling {
        match &self.rejection {
            None if harmless::is_hole(self.case) => Ruling::Memory,
            None => Ruling::Accepted,
            Some(message) if harmless::is_listed(message, self.case) => Ruling::Harmless,
            Some(_) => Ruling::Memory,
        }
    }

    pub fn disagrees(&self) -> bool {
        match (self.ruling(), self.answer.verdict.name()) {
            // A program marked `varies` goes wrong on some other kernel.
            (Ruling::Accepted, "unsafe") => self.has_btf || !self.has("varies"),
            // One marked `assumes` would be right if this kernel's types were otherwise, and so would
            // one that takes relocated `members` of its `own` memory.
            (Ruling::Memory, "safe") => {
                let may_assume = self.has("assumes") || self.has("members") && self.has("own");
                self.has_btf || !may_assume || self.answer.assumptions.is_empty()
            }
            _ => false,
        }
    }
}

impl fmt::Display for Comparison<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (object, btf) = (
            self.object.display(),
            if self.has_btf { "with" } else { "without" },
        );
        writeln!(
            out,
            "== {object} {}: {} {btf} BTF",
            self.case.name,
            self.answer.verdict.name()
        )?;
        writeln!(
            out,
            "kernel: {}",
            self.rejection.as_deref().unwrap_or("accepted")
        )?;
        for finding in &self.answer.findings {
            writeln!(out, "finding: {}", finding.reason)?;
        }
        for assumption in &self.answer.assumptions {
            writeln!(out, "assumes: {assumption}")?;
        }
        writeln!(out, "{}", self.case.text)
    }
}
