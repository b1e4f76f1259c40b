//! A report for people: each finding laid out as rustc lays out a diagnostic, and then the verdict.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Group, Level};
use anstyle::{AnsiColor, Style};
use tnum_analyze::{Finding, Input, Report, TraceRow, Verdict};

use crate::commands::explain::finding::{self, note, snippet};
use crate::output::printable;

/// The most inputs of a witness that are shown. JSON has them all.
const MOST_INPUTS: usize = 10;

pub fn write(out: &mut impl Write, report: &Report, file: &str) -> io::Result<()> {
    write_trace(out, &report.trace)?;
    for each in &report.findings {
        finding::write(out, &[group(each, file)])?;
        writeln!(out)?;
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
    let (at, is_refuted) = (&finding.at, finding.verdict == Verdict::Unsafe);
    let instruction = format!("instruction {} in `{}`", at.instruction, at.function);
    // With no source text the instruction stands in for it.
    let (code, label) = match &at.source {
        Some(source) => (source, format!("{instruction}: {}", at.code)),
        None => (&at.code, instruction),
    };
    let line = at.line.unwrap_or(at.instruction) as usize;
    let snippet = snippet(code, None, line, AnnotationKind::Primary, &label);
    let others = match finding.others {
        0 => None,
        1 => Some("one more access is undecided for the same reason".to_owned()),
        count => Some(format!(
            "{count} more accesses are undecided for the same reason"
        )),
    };
    (if is_refuted {
        Level::ERROR
    } else {
        Level::WARNING
    })
    .with_name(finding.verdict.name())
    .primary_title(printable(&finding.reason))
    .element(snippet.path(printable(at.file.as_deref().unwrap_or(file))))
    .elements(is_refuted.then(|| note("when", &inputs(&finding.inputs))))
    .elements(others.map(|text| note("note", &text)))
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
    let mut lines = Vec::new();
    if skipped > 0 {
        lines.push("the earlier inputs are as --json lists them".to_owned());
    }
    lines.extend(inputs[skipped..].iter().map(line));
    let other = if inputs.is_empty() { "" } else { "other " };
    lines.push(format!(
        "all {other}inputs are 0, and all {other}lookups succeed"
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
