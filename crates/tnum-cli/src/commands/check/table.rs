//! The findings as a person reads them: a line for each function, then the details.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use tnum_check::{Finding, Precision, Property, Row, Status};

use super::facts;
use crate::output::printable;

const STATUSES: [(Status, &str); 5] = [
    (Status::Proved, "proved"),
    (Status::Bounded, "bounded"),
    (Status::Refuted, "refuted"),
    (Status::Unknown, "unknown"),
    (Status::Skipped, "skipped"),
];

pub(super) fn write(out: &mut impl Write, findings: &[Finding]) -> io::Result<()> {
    let rows: Vec<_> = findings.iter().map(|finding| &finding.row).collect();
    let mut lines = vec![
        ["function", "op", "sound", "optimal"].map(|title| (title.to_owned(), Style::new().bold())),
    ];
    for function in rows.chunk_by(|_, b| b.property == Property::Optimal) {
        let plain = |text: &str| (printable(text), Style::new());
        lines.push([
            plain(&function[0].function),
            plain(function[0].op.as_deref().unwrap_or("-")),
            verdict(function[0]),
            function.get(1).copied().map_or(plain("-"), verdict),
        ]);
    }
    // The range logic is not asked to be optimal.
    let has_optimal = rows.iter().any(|row| row.property == Property::Optimal);
    let is_settled = |finding: &Finding| finding.loss.is_some() || finding.row.width.is_some();
    let is_ranges = !has_optimal && findings.iter().any(is_settled);
    let last = if is_ranges { 2 } else { 3 };
    let widths = [0, 1, 2].map(|column| widest(lines.iter().map(|line| &*line[column].0)));
    for line in &lines {
        for ((text, style), width) in line[..last].iter().zip(widths) {
            let padding = " ".repeat(width + 2 - text.chars().count());
            write!(out, "{style}{text}{style:#}{padding}")?;
        }
        let (text, style) = &line[last];
        writeln!(out, "{style}{text}{style:#}")?;
    }
    for (index, finding @ Finding { row, .. }) in findings.iter().enumerate() {
        // One faulty step can leave dozens of callers undecided, all for the same reason.
        let is_alike = |other: &&&Row| {
            [other.status, row.status] == [Status::Unknown; 2] && other.reason == row.reason
        };
        if !rows[..index].iter().any(|other| is_alike(&other)) {
            let mut name = printable(&row.function);
            if (rows.iter()).any(|other| other.function == row.function && other.op != row.op) {
                name.extend(row.op.iter().map(|op| format!(" ({op})")));
            }
            match rows[index + 1..].iter().filter(is_alike).count() {
                0 => {}
                more => name += &format!(", like {more} more,"),
            }
            details(out, finding, &name)?;
        }
    }
    let counts = STATUSES.iter().filter_map(|&(status, name)| {
        let has_it = |row: &&&Row| (row.property, row.status) == (Property::Sound, status);
        let count = rows.iter().filter(has_it).count();
        (count > 0).then(|| format!("{count} {name}"))
    });
    writeln!(out, "\nsoundness: {}", Vec::from_iter(counts).join(", "))
}

fn widest<'a>(texts: impl Iterator<Item = &'a str>) -> usize {
    texts.map(|text| text.chars().count()).max().unwrap_or(0)
}

fn verdict(row: &Row) -> (String, Style) {
    let (text, colour) = match (row.status, row.width, row.precision) {
        (Status::Proved, Some(width), _) if width == 64 || row.function.starts_with("cnum") => {
            ("proved".to_owned(), AnsiColor::Green)
        }
        (Status::Proved, Some(width), _) => {
            (format!("proved ({width}-bit tnums)"), AnsiColor::Green)
        }
        (Status::Bounded, Some(width), _) => (format!("bounded ({width} bits)"), AnsiColor::Cyan),
        (Status::Refuted, _, Some(precision)) => (
            format!("no ({} at {} bits)", share(precision), precision.width),
            AnsiColor::Yellow,
        ),
        (Status::Refuted, ..) => ("REFUTED".to_owned(), AnsiColor::Red),
        (Status::Skipped, ..) => ("skipped".to_owned(), AnsiColor::Yellow),
        _ => ("unknown".to_owned(), AnsiColor::Yellow),
    };
    (text, colour.on_default())
}

/// Rounded down, so that 100% means all.
fn share(precision: Precision) -> String {
    let hundredths = precision.optimal * 10_000 / precision.inputs.max(1);
    format!("{}.{:02}%", hundredths / 100, hundredths % 100)
}

fn details(out: &mut impl Write, finding: &Finding, function: &str) -> io::Result<()> {
    let (row, bold) = (&finding.row, Style::new().bold());
    let property = match row.property {
        Property::Sound => "sound",
        Property::Optimal => "optimal",
    };
    let reason = printable(row.reason.as_deref().unwrap_or_default());
    let summary = match (row.status, row.precision) {
        (Status::Proved, _) => return Ok(()),
        (Status::Skipped, _) => format!("is skipped: {reason}"),
        (Status::Unknown, _) => format!("may or may not be {property}: {reason}"),
        (Status::Bounded, _) => format!(
            "is {property} for all inputs of up to {} bits, and for {} tests at full width",
            row.width.unwrap_or(0),
            row.tests.unwrap_or(0)
        ),
        (Status::Refuted, Some(census)) => format!(
            "is not optimal: {} of the {} inputs of {} bits get the best answer",
            census.optimal, census.inputs, census.width
        ),
        (Status::Refuted, None) => format!(
            "is not {property} ({})",
            printable(&row.location.to_string())
        ),
    };
    writeln!(out, "\n{bold}{function}{bold:#} {summary}")?;
    let facts = facts::of(finding);
    let width = widest(facts.iter().map(|(label, _)| *label));
    for (label, fact) in facts {
        writeln!(out, "{}", printable(&format!("  {label:width$}  {fact}")))?;
    }
    Ok(())
}
