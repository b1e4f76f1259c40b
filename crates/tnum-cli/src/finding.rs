//! Prints a finding as rustc prints a diagnostic. Text from the user's files is made safe for a
//! terminal on the way.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet, Title};
use tnum_model::finding::{Excerpt, Finding, Remark, Severity};

use crate::output::printable;

/// `file` is the one that the tool has read.
pub fn write(out: &mut impl Write, finding: &Finding, file: &str) -> io::Result<()> {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let main = &finding.main;
    let title = level
        .with_name(finding.verdict)
        .primary_title(printable(&main.title));
    let mut groups = vec![group(title, main, Some(file))];
    for remark in &finding.related {
        let title = Level::NOTE.secondary_title(printable(&remark.title));
        groups.push(group(title, remark, Some(file)));
    }
    for remark in finding.help() {
        let title = Level::HELP.secondary_title(lines(&remark.title, "\n  "));
        groups.push(group(title, &remark, None));
    }
    writeln!(out, "{}", Renderer::styled().render(&groups))
}

fn group<'a>(title: Title<'a>, remark: &Remark, file: Option<&str>) -> Group<'a> {
    let group = Group::with_title(title);
    let file = remark.file.as_deref().or(file).map(printable);
    let group = match &remark.excerpt {
        Some(excerpt) => group.element(snippet(excerpt).path(file)),
        None => group.elements(file.map(Origin::path)),
    };
    let note = |&(heading, ref text): &(_, String)| {
        Level::NOTE.with_name(heading).message(lines(text, "\n"))
    };
    group.elements(remark.notes.iter().map(note))
}

fn snippet<'a>(excerpt: &Excerpt) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let (mut text, label) = (printable(&excerpt.code), printable(&excerpt.label));
    let kind = match excerpt.is_at_fault {
        true => AnnotationKind::Primary,
        false => AnnotationKind::Context,
    };
    let annotation = kind
        .span(0..text.len())
        .label((!label.is_empty()).then_some(label));
    if let Some(comment) = &excerpt.comment {
        text = format!("{text}  ; {}", printable(comment));
    }
    Snippet::source(text)
        .line_start(excerpt.line as usize)
        .annotation(annotation)
}

fn lines(text: &str, separator: &str) -> String {
    let lines: Vec<_> = text.lines().map(printable).collect();
    lines.join(separator)
}
