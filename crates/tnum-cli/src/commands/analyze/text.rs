//! A report for people: the findings, and then the verdict.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use tnum_analyze::{Diagnosis, TraceRow, Verdict};

use crate::finding;
use crate::output::printable;

pub fn write(out: &mut impl Write, diagnosis: &Diagnosis, file: &str) -> io::Result<()> {
    let report = &diagnosis.report;
    write_trace(out, &report.trace)?;
    for each in &diagnosis.findings {
        finding::write(out, each, file)?;
        writeln!(out)?;
    }
    let colour = match report.verdict {
        Verdict::Safe => AnsiColor::Green,
        Verdict::Unknown => AnsiColor::Yellow,
        Verdict::Unsafe => AnsiColor::Red,
    };
    let style = Style::new().bold().fg_color(Some(colour.into()));
    let verdict = report.verdict.name();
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
        let count = verdicts.iter().filter(|&&each| each == wanted).count();
        format!("{count} {}", wanted.name())
    });
    writeln!(out, "\n{} programs: {}", verdicts.len(), counts.join(", "))
}

fn write_trace(out: &mut impl Write, rows: &[TraceRow]) -> io::Result<()> {
    let mut previous = None;
    for TraceRow { at, registers } in rows {
        if previous.is_none_or(|(function, _)| function != &at.function) {
            writeln!(out, "{}:", printable(&at.function))?;
        }
        if let Some(source) = &at.source
            && previous != Some((&at.function, at.line))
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
