//! What every subcommand's output has in common.

use std::io::{self, BufWriter, StdoutLock, Write};

use anstream::AutoStream;
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

/// How a subcommand ended, short of bad usage or input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Nothing was refuted.
    Done = 0,
    /// A claim was refuted.
    Refuted = 1,
    /// Nothing was refuted, but something stayed undecided.
    Undecided = 3,
}

/// An error that is already laid out for the terminal, heading included.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Rendered(pub String);

/// Buffered standard output, which drops colour off a terminal and under `NO_COLOR`.
///
/// Flush it before returning, or a failed write goes unnoticed.
pub fn stdout() -> BufWriter<AutoStream<StdoutLock<'static>>> {
    BufWriter::new(AutoStream::auto(io::stdout().lock()))
}

/// Writes one object and a newline.
pub fn write_json(out: &mut impl Write, row: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, row)?;
    writeln!(out)
}

/// For a row that quotes a log or an object. JSON escapes only the first 32 control characters,
/// and others steer a terminal too.
pub fn write_printable_json(out: &mut impl Write, row: &impl Serialize) -> io::Result<()> {
    writeln!(out, "{}", printable(&serde_json::to_string(row)?))
}

/// A progress bar on standard error, drawn only on a terminal.
pub fn progress(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:24} {percent:>3}% {elapsed} {wide_msg}")
        .expect("the template is fixed");
    ProgressBar::new(steps).with_style(style)
}

/// A user's text with whatever could steer a terminal replaced by `U+FFFD`, one for one.
pub fn printable(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| match c {
            '\t' => ' ',
            _ if c.is_control() || reorders(c) => char::REPLACEMENT_CHARACTER,
            _ => c,
        })
        .collect()
}
