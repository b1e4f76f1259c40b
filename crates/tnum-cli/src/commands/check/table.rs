//! The findings as a person reads them: a line for each function, then the details.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use tnum::Tnum;
use tnum_check::{Counterexample, Datum, Finding, Hex, Precision, Property, Replay, Row, Status};

use super::loss;
use crate::output::printable;

/// A tnum that needs no more trits than this is shown in trits too.
const MAX_TRITS: u32 = 16;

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
    let is_ranges = !has_optimal
        && findings
            .iter()
            .any(|finding| finding.loss.is_some() || finding.row.width.is_some());
    let last = if is_ranges { 2 } else { 3 };
    let widths = [0, 1, 2].map(|column| {
        lines
            .iter()
            .map(|line| line[column].0.chars().count())
            .max()
            .unwrap_or(0)
    });
    for line in &lines {
        for ((text, style), width) in line[..last].iter().zip(widths) {
            let padding = " ".repeat(width + 2 - text.chars().count());
            write!(out, "{style}{text}{style:#}{padding}")?;
        }
        let (text, style) = &line[last];
        writeln!(out, "{style}{text}{style:#}")?;
    }
    for (index, finding) in findings.iter().enumerate() {
        // One faulty step can leave dozens of callers undecided, all for the same reason.
        let is_alike = |other: &&&Row| {
            [other.status, finding.row.status] == [Status::Unknown; 2]
                && other.reason == finding.row.reason
        };
        if !rows[..index].iter().any(|other| is_alike(&other)) {
            let has_many_rows = rows
                .iter()
                .any(|row| row.function == finding.row.function && row.op != finding.row.op);
            let mut name = printable(&finding.row.function);
            name.extend(
                finding
                    .row
                    .op
                    .iter()
                    .filter(|_| has_many_rows)
                    .map(|op| format!(" ({op})")),
            );
            match rows[index + 1..].iter().filter(is_alike).count() {
                0 => {}
                more => name += &format!(", like {more} more,"),
            }
            details(out, finding, &name)?;
        }
    }
    let count = |status| {
        rows.iter()
            .filter(|row| row.property == Property::Sound && row.status == status)
            .count()
    };
    let statuses = [
        Status::Proved,
        Status::Bounded,
        Status::Refuted,
        Status::Unknown,
        Status::Skipped,
    ];
    let present = statuses.into_iter().filter(|&status| count(status) > 0);
    let counts: Vec<_> = present
        .map(|status| format!("{} {}", count(status), name(status)))
        .collect();
    writeln!(out, "\nsoundness: {}", counts.join(", "))
}

fn name(status: Status) -> &'static str {
    match status {
        Status::Proved => "proved",
        Status::Bounded => "bounded",
        Status::Refuted => "refuted",
        Status::Unknown => "unknown",
        Status::Skipped => "skipped",
    }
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
        (status, ..) => (name(status).to_owned(), AnsiColor::Yellow),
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
        (
            Status::Refuted,
            Some(Precision {
                width,
                inputs,
                optimal,
            }),
        ) => {
            format!(
                "is not optimal: {optimal} of the {inputs} inputs of {width} bits get the best answer"
            )
        }
        (Status::Refuted, None) => format!(
            "is not {property} ({})",
            printable(&row.location.to_string())
        ),
    };
    writeln!(out, "\n{bold}{function}{bold:#} {summary}")?;
    let facts = (row.counterexample.as_deref().map(facts))
        .or(finding.loss.as_deref().map(loss::facts))
        .unwrap_or_default();
    let width = facts
        .iter()
        .map(|(label, _)| label.chars().count())
        .max()
        .unwrap_or(0);
    for (label, fact) in facts {
        writeln!(
            out,
            "  {}  {}",
            printable(&format!("{label:width$}")),
            printable(&fact)
        )?;
    }
    Ok(())
}

fn facts(example: &Counterexample) -> Vec<(&str, String)> {
    let mut facts = Vec::new();
    for input in &example.inputs {
        let member = input.member.map(|member| format!(", which holds {member}"));
        facts.push((
            input.name.as_str(),
            shown(input.argument) + &member.unwrap_or_default(),
        ));
    }
    if let Some(result) = example.result {
        let flaw = match (result, example.missed) {
            (Datum::Tnum { value, mask }, _) if value.0 & mask.0 != 0 => {
                ", whose value overlaps its mask".to_owned()
            }
            (_, Some(missed)) => format!(", which lacks the result {missed}"),
            _ => String::new(),
        };
        facts.push(("returns", shown(result) + &flaw));
    }
    facts.extend(
        example
            .fault
            .iter()
            .map(|fault| ("fault", format!("{}: {}", fault.location, fault.cause))),
    );
    facts.extend(example.best.map(|best| ("best", shown(best))));
    facts.push((
        "compiled",
        match example.replay {
            Replay::Returned(result) if example.result == Some(result) => {
                "returns the same".to_owned()
            }
            Replay::Returned(result) => format!("happens to return {result}"),
            Replay::Trapped => "traps".to_owned(),
            Replay::Hung => "hangs".to_owned(),
        },
    ));
    facts
}

fn shown(datum: Datum) -> String {
    if let Datum::Tnum {
        value: Hex(value),
        mask: Hex(mask),
    } = datum
        && let Some(tnum) = Tnum::new(value, mask)
        && (value | mask) >> MAX_TRITS == 0
    {
        return format!("{datum} = {tnum:#b}");
    }
    datum.to_string()
}
