//! The parts of a finding, laid out as rustc lays out a diagnostic. Text from the user's files
//! is made safe for a terminal on its way in.

use std::io::{self, Write};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Message, Renderer, Snippet};

use crate::output::printable;

pub fn write(out: &mut impl Write, groups: &[Group]) -> io::Result<()> {
    writeln!(out, "{}", Renderer::styled().render(groups))
}

/// A line such as `= assumes: ...`. The text may have several lines.
pub fn note<'a>(name: &'static str, text: &str) -> Message<'a> {
    let lines: Vec<_> = text.lines().map(printable).collect();
    Level::NOTE.with_name(name).message(lines.join("\n"))
}

/// Code that is underlined and labelled, with `line` in the margin and perhaps a comment beside it.
pub fn snippet<'a>(
    code: &str,
    comment: Option<&str>,
    line: usize,
    kind: AnnotationKind,
    label: &str,
) -> Snippet<'a, Annotation<'a>> {
    let mut text = printable(code);
    let annotation = kind
        .span(0..text.len())
        .label((!label.is_empty()).then(|| printable(label)));
    if let Some(comment) = comment {
        text = format!("{text}  ; {}", printable(comment));
    }
    Snippet::source(text)
        .line_start(line)
        .annotation(annotation)
}
