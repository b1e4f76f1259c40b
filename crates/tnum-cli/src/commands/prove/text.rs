//! The output for people.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use tnum::{DynWord, Tnum};
use tnum_prove::{Counterexample, Fault, Observation, ranges};

use super::plan::{Heading, Row, Verdict};

const BOLD: Style = Style::new().bold();

pub(super) fn write_heading(out: &mut impl Write, has_outcomes: bool) -> io::Result<()> {
    let rest = if has_outcomes {
        "            status   seconds"
    } else {
        ""
    };
    writeln!(
        out,
        "{BOLD}operator            property  width  method{rest}{BOLD:#}"
    )
}

fn claim_columns(heading: &Heading) -> String {
    let Heading {
        op,
        property,
        width,
        method,
        ..
    } = heading;
    format!("{op:<19} {property:<8}  {width:>5}  {method}")
}

pub(super) fn write_claim(out: &mut impl Write, heading: &Heading) -> io::Result<()> {
    writeln!(out, "{}", claim_columns(heading))
}

pub(super) fn write_row(out: &mut impl Write, row: &Row) -> io::Result<()> {
    let style = match row.verdict {
        Verdict::Proved => AnsiColor::Green.on_default(),
        Verdict::TnumRefuted(..) | Verdict::RangesRefuted(_) => AnsiColor::Red.on_default().bold(),
        Verdict::Unknown(_) => AnsiColor::Yellow.on_default(),
    };
    let (columns, status, seconds) = (
        claim_columns(&row.heading),
        row.verdict.status(),
        row.time.as_secs_f64(),
    );
    writeln!(
        out,
        "{columns:<53}  {style}{status:<7}{style:#}  {seconds:>7.2}"
    )?;
    match &row.verdict {
        Verdict::Proved => Ok(()),
        Verdict::TnumRefuted(names, example) => write_counterexample(out, names, example),
        Verdict::RangesRefuted(example) => write_ranges_counterexample(out, example),
        Verdict::Unknown(reason) => writeln!(out, "    {reason}"),
    }
}

fn write_ranges_counterexample(
    out: &mut impl Write,
    example: &ranges::Counterexample,
) -> io::Result<()> {
    let ([a, b], [x, y]) = (&example.operands, example.members);
    let remark = if example.is_well_formed {
        "leaves that out"
    } else {
        "has a bound that is no member"
    };
    let lines = [
        ("case", example.case.clone()),
        ("a", a.clone()),
        ("b", b.clone()),
        ("some a", x.to_string()),
        ("some b", y.to_string()),
        ("these give", example.concrete.to_string()),
        ("returned", example.result.clone()),
        ("", format!("^ the result {remark}")),
    ];
    (lines.iter()).try_for_each(|(label, text)| writeln!(out, "    {label:<14}{text}"))
}

/// The trits at full width, or `empty`.
pub(super) fn trits(tnum: Option<Tnum<DynWord>>) -> String {
    tnum.map_or("empty".to_owned(), |tnum| tnum.to_string())
}

fn write_counterexample(
    out: &mut impl Write,
    names: &[&str],
    example: &Counterexample,
) -> io::Result<()> {
    let mut line = |label: &str, text: String| writeln!(out, "    {label:<14}{text}");
    for (name, operand) in names.iter().zip(&example.operands) {
        line(name, operand.to_string())?;
    }
    let remark = match &example.fault {
        Fault::IllFormed => "is not well formed",
        Fault::Unsound { members, concrete } => {
            for (name, &member) in names.iter().zip(members) {
                line(&format!("some {name}"), Tnum::constant(member).to_string())?;
            }
            line("these give", Tnum::constant(*concrete).to_string())?;
            "leaves that out"
        }
        Fault::Imprecise { better } => {
            line("also sound", trits(*better))?;
            "is less precise"
        }
    };
    let result = trits(example.result);
    line("returned", result.clone())?;
    match example.bit {
        Some(bit) => {
            let column = result.len() - bit as usize;
            line("", format!("{:>column$} bit {bit} {remark}", '^'))
        }
        None => line("", format!("^ the result {remark}")),
    }
}

pub(super) fn write_observation(out: &mut impl Write, observation: &Observation) -> io::Result<()> {
    writeln!(out, "{BOLD}{}{BOLD:#}", observation.statement)?;
    let Some(example) = &observation.example else {
        return writeln!(out, "    unknown: no example was found in time");
    };
    for (expression, tnum) in example.operands.iter().chain(&example.sides) {
        writeln!(out, "    {expression:<14} = {tnum}")?;
    }
    Ok(())
}
