//! A report for people: each finding laid out as rustc lays out a diagnostic, and then the verdict.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstyle::{AnsiColor, Style};
use tnum_analyze::{Finding, Input, Report, TraceRow, Verdict};

use crate::output::printable;

/// The most inputs of a witness that are shown. JSON has them all.
const MOST_INPUTS: usize = 10;

pub fn write(out: &mut impl Write, report: &Report, file: &str) -> io::Result<()> {
    write_trace(out, &report.trace)?;
    for finding in &report.findings {
        writeln!(
            out,
            "{}\n",
            Renderer::styled().render(&[group(finding, file)])
        )?;
    }
    let colour = match report.verdict {
        Verdict::Safe => AnsiColor::Green,
        Verdict::Unknown => AnsiColor::Yellow,
        Verdict::Unsafe => AnsiColor::Red,
    };
    let (style, verdict) = (
        Style::new().bold().fg_color(Some(colour.into())),
        report.verdict.name(),
    );
    let (program, proved, accesses) = (printable(&report.program), report.proved, report.accesses);
    writeln!(
        out,
        "{file}: {program}: {style}{verdict}{style:#}, {proved} of {accesses} accesses proved"
    )?;
    for assumption in &report.assumptions {
        writeln!(out, "  assumes that {}", printable(assumption))?;
    }
    Ok(())
}

pub fn write_total(out: &mut impl Write, verdicts: &[Verdict]) -> io::Result<()> {
    let counts = [Verdict::Safe, Verdict::Unsafe, Verdict::Unknown].map(|wanted| {
        let count = verdicts
            .iter()
            .filter(|&&verdict| verdict == wanted)
            .count();
        format!("{count} {}", wanted.name())
    });
    writeln!(out, "\n{} programs: {}", verdicts.len(), counts.join(", "))
}

fn group<'a>(finding: &Finding, file: &str) -> Group<'a> {
    let level = if finding.verdict == Verdict::Unsafe {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let at = &finding.at;
    let instruction = format!(
        "instruction {} in `{}`",
        at.instruction,
        printable(&at.function)
    );
    // With no source text the instruction stands in for it.
    let (text, label) = match &at.source {
        Some(source) => (
            printable(source),
            format!("{instruction}: {}", printable(&at.code)),
        ),
        None => (printable(&at.code), instruction),
    };
    let snippet = Snippet::source(text.clone())
        .path(at.file.as_deref().map_or(file.to_owned(), printable))
        .line_start(at.line.unwrap_or(at.instruction) as usize)
        .annotation(AnnotationKind::Primary.span(0..text.len()).label(label));
    let note = |name: &'static str, text: String| Level::NOTE.with_name(name).message(text);
    let mut group = level
        .with_name(finding.verdict.name())
        .primary_title(printable(&finding.reason))
        .element(snippet);
    if finding.verdict == Verdict::Unsafe {
        group = group.element(note("when", inputs(&finding.inputs)));
    }
    group.elements((finding.others > 0).then(|| {
        note(
            "note",
            format!(
                "{} more accesses are undecided for the same reason",
                finding.others
            ),
        )
    }))
}

fn inputs(inputs: &[Input]) -> String {
    let line = |input: &Input| match input.at.line {
        Some(line) => format!("{} (line {line})", printable(&input.summary)),
        None => format!(
            "{} (instruction {})",
            printable(&input.summary),
            input.at.instruction
        ),
    };
    // The last inputs are nearest to the fault.
    let skipped = inputs.len().saturating_sub(MOST_INPUTS);
    let mut lines = Vec::from_iter(
        (skipped > 0).then(|| format!("{skipped} earlier inputs are as --json lists them")),
    );
    lines.extend(inputs[skipped..].iter().map(line));
    lines.push(format!(
        "{} is 0, and no{1} pointer is NULL",
        if inputs.is_empty() {
            "every input"
        } else {
            "every other input"
        },
        if inputs.is_empty() { "" } else { " other" }
    ));
    lines.join("\n")
}

fn write_trace(out: &mut impl Write, rows: &[TraceRow]) -> io::Result<()> {
    let mut previous = None;
    for TraceRow { at, registers } in rows {
        if previous.is_none_or(|(function, _)| function != &at.function) {
            writeln!(out, "{}:", printable(&at.function))?;
        }
        if let Some(source) = at
            .source
            .as_ref()
            .filter(|_| previous != Some((&at.function, at.line)))
        {
            writeln!(out, "       ; {}", printable(source))?;
        }
        previous = Some((&at.function, at.line));
        let known = registers
            .as_ref()
            .map_or("never reached".to_owned(), |registers| registers.join(" "));
        let line = format!("{:5}: {:40} {known}", at.instruction, at.code);
        writeln!(out, "{}", printable(line.trim_end()))?;
    }
    if rows.is_empty() {
        Ok(())
    } else {
        writeln!(out)
    }
}
