//! What a tool tells its user about one fault, in the parts that rustc's diagnostics have.
//!
//! Text may quote the user's files, control characters included.

use crate::advice::{self, Advice};

/// A verdict on one instruction, with what explains it and what mends it.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The verdict's name.
    pub verdict: &'static str,
    pub severity: Severity,
    /// What goes wrong, and where.
    pub main: Remark,
    /// Other instructions that take part.
    pub related: Vec<Remark>,
    pub advice: Option<Advice>,
    /// How to find out more.
    pub next_steps: Vec<String>,
}

/// How sure it is that the program is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

/// A sentence, with the code that it is about.
#[derive(Clone, Debug, Default)]
pub struct Remark {
    pub title: String,
    /// The source file, where that is not the file that the tool has read.
    pub file: Option<String>,
    pub excerpt: Option<Excerpt>,
    /// Each has a heading, such as `assumes`, and may have several lines.
    pub notes: Vec<(&'static str, String)>,
}

/// A line of code.
#[derive(Clone, Debug)]
pub struct Excerpt {
    /// The number in the margin.
    pub line: u64,
    pub code: String,
    /// Shown beside the code.
    pub comment: Option<String>,
    /// Shown under it.
    pub label: String,
    /// Whether something goes wrong here.
    pub is_at_fault: bool,
}

impl Finding {
    /// One that has only its main remark.
    pub fn new(verdict: &'static str, severity: Severity, main: Remark) -> Self {
        Self {
            verdict,
            severity,
            main,
            related: Vec::new(),
            advice: None,
            next_steps: Vec::new(),
        }
    }

    /// The advice and the next steps.
    pub fn help(&self) -> Vec<Remark> {
        let advice = self.advice.iter().map(|advice| {
            let mut help = Remark::new(&advice.summary, None);
            help.note("in C", (!advice.c.is_empty()).then(|| advice.c.join("\n")));
            help.note("in assembly", advice.fixes.iter().map(advice::describe));
            help
        });
        let next_steps = self.next_steps.iter().map(|text| Remark::new(text, None));
        advice.chain(next_steps).collect()
    }
}

impl Remark {
    pub fn new(title: &str, excerpt: Option<Excerpt>) -> Self {
        Self {
            title: title.to_owned(),
            excerpt,
            ..Self::default()
        }
    }

    /// Adds a note for each of the texts.
    pub fn note(&mut self, heading: &'static str, texts: impl IntoIterator<Item: Into<String>>) {
        let notes = texts.into_iter().map(|text| (heading, text.into()));
        self.notes.extend(notes);
    }
}
