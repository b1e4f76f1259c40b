//! The output for people.

use std::io::{self, Write};
use std::time::Duration;

use anstyle::{AnsiColor, Style};
use tnum::{DynWord, Tnum};
use tnum_prove::{Claim, Counterexample, Fault, Observation, Outcome, Row};

use super::Tally;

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

fn claim_columns(claim: Claim) -> String {
    let Claim {
        op,
        property,
        width,
        method,
    } = claim;
    let twin = if claim.is_about_twin() { " (twin)" } else { "" };
    format!("{op:<18}  {property:<8}  {width:>5}  {method}{twin}")
}

pub(super) fn write_claim(out: &mut impl Write, claim: Claim) -> io::Result<()> {
    writeln!(out, "{}", claim_columns(claim))
}

pub(super) fn write_row(out: &mut impl Write, row: &Row) -> io::Result<()> {
    let Row {
        claim,
        outcome,
        time,
    } = row;
    let style = match outcome {
        Outcome::Proved => AnsiColor::Green.on_default(),
        Outcome::Refuted(_) => AnsiColor::Red.on_default().bold(),
        Outcome::Unknown(_) => AnsiColor::Yellow.on_default(),
    };
    let (columns, seconds) = (claim_columns(*claim), time.as_secs_f64());
    writeln!(
        out,
        "{columns:<53}  {style}{outcome:<7}{style:#}  {seconds:>7.2}"
    )?;
    match outcome {
        Outcome::Proved => Ok(()),
        Outcome::Refuted(example) => write_counterexample(out, claim.op.operands(), example),
        Outcome::Unknown(reason) => writeln!(out, "    {reason}"),
    }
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

pub(super) fn write_summary(out: &mut impl Write, tally: &Tally, time: Duration) -> io::Result<()> {
    let Tally {
        proved,
        refuted,
        unknown,
        has_twins,
    } = tally;
    writeln!(out)?;
    if *has_twins {
        writeln!(
            out,
            "(twin): proved of a plain form, which tests hold equal to the tuned code."
        )?;
    }
    let seconds = time.as_secs_f64();
    writeln!(
        out,
        "{proved} proved, {refuted} refuted, {unknown} unknown in {seconds:.1} s"
    )
}
