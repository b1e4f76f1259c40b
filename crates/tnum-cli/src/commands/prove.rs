//! `tnum prove`.

mod json;
mod parallel;
mod plan;
mod text;

use std::io::Write;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use tnum::Width;
use tnum_prove::{Options, Solver};

use crate::names;
use crate::output::{self, Status};
use plan::{Named, Plan, Row, Verdict};

/// Prove the operators sound and optimal
///
/// Runs the library's own code on symbolic words, and has a solver look for operands that break
/// each claim. Exits with 1 if a claim is refuted, and with 3 if one stays undecided.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tnum prove
  tnum prove add union_mul --width 32
  tnum prove scalar.add register
  tnum prove our_mul --direct --width 6 --solver z3")]
pub struct Args {
    /// The operators to prove, such as `add` or `register.add`; `scalar` and `register` name all
    /// of that type's [default: all]
    #[arg(value_name = "OP", value_parser = plan::named)]
    ops: Vec<Named>,

    /// The width in bits, from 1 to 128 [default: each operator's own, as --list shows]
    #[arg(short, long, value_name = "W", value_parser = names::width)]
    #[arg(allow_negative_numbers = true)]
    width: Option<Width>,

    /// The time limit of each row, or `inf` for none
    #[arg(long, value_name = "SECONDS", default_value = "120", value_parser = names::seconds)]
    #[arg(allow_negative_numbers = true)]
    timeout: Duration,

    /// The solver: cadical is built in, and the others must be on the PATH
    #[arg(long, value_name = "NAME", default_value = "cadical", value_parser = solver())]
    solver: Solver,

    /// Also write each query to this folder, as SMT-LIB 2
    #[arg(long, value_name = "DIR")]
    emit_smt: Option<PathBuf>,

    /// Prove only soundness, and only by one query over the whole operator
    #[arg(long)]
    direct: bool,

    /// How many proofs to run at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = jobs)]
    #[arg(allow_negative_numbers = true)]
    jobs: Option<NonZero<usize>>,

    /// Show what would be proved, and stop
    #[arg(long)]
    list: bool,

    /// Only find examples of the integers' laws that tnums do not obey
    #[arg(long, conflicts_with_all = ["ops", "width", "emit_smt", "direct", "list"])]
    observations: bool,

    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

fn jobs(text: &str) -> Result<NonZero<usize>, &'static str> {
    text.parse()
        .or(Err("a number of jobs is a whole number above 0"))
}

fn solver() -> impl TypedValueParser<Value = Solver> {
    PossibleValuesParser::new(Solver::ALL.map(Solver::name)).try_map(|name| {
        let found = Solver::ALL.into_iter().find(|solver| solver.name() == name);
        found.ok_or("no such solver")
    })
}

pub fn run(args: Args) -> Result<Status> {
    let options = Options {
        width: args.width,
        direct_only: args.direct,
        timeout: args.timeout,
        solver: args.solver,
        emit_smt: args.emit_smt.clone(),
    };
    let plan = Plan::new(&args.ops, &options);
    ensure!(
        plan.headings().next().is_some(),
        "these proofs split a word into halves, so `--width` must be even"
    );
    let mut out = output::stdout();
    let status = if args.observations {
        observe(&mut out, &options, args.json)?
    } else if args.list {
        list(&mut out, &plan, args.json)?
    } else {
        prove(&mut out, plan, &args, &options)?
    };
    out.flush()?;
    Ok(status)
}

fn list(out: &mut impl Write, plan: &Plan, json: bool) -> Result<Status> {
    if !json {
        text::write_heading(out, false)?;
    }
    for heading in plan.headings() {
        if json {
            output::write_json(out, &heading)?;
        } else {
            text::write_claim(out, &heading)?;
        }
    }
    Ok(Status::Done)
}

fn observe(out: &mut impl Write, options: &Options, json: bool) -> Result<Status> {
    let mut status = Status::Done;
    for observation in tnum_prove::observations(options)? {
        if json {
            output::write_json(out, &json::Observation::from(&observation))?;
        } else {
            text::write_observation(out, &observation)?;
        }
        if observation.example.is_none() {
            status = Status::Undecided;
        }
    }
    Ok(status)
}

fn prove(out: &mut impl Write, plan: Plan, args: &Args, options: &Options) -> Result<Status> {
    if let Some(folder) = &options.emit_smt {
        fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {folder:?}"))?;
    }
    let (start, mut tally) = (Instant::now(), Tally::default());
    let threads = args.jobs.or(thread::available_parallelism().ok());
    let threads = threads.map_or(1, NonZero::get);
    parallel::run(plan, options, threads, |row| {
        if args.json {
            output::write_json(out, &json::Row::from(row))?;
        } else {
            if tally == Tally::default() {
                text::write_heading(out, true)?;
            }
            text::write_row(out, row)?;
        }
        tally.count(row);
        Ok(out.flush()?)
    })?;
    let mut status = tally.status();
    if !args.json {
        if args.ops.is_empty() && !args.direct {
            writeln!(out)?;
            if observe(out, options, false)? != Status::Done && status == Status::Done {
                status = Status::Undecided;
            }
        }
        let Tally {
            proved,
            refuted,
            unknown,
        } = tally;
        let seconds = start.elapsed().as_secs_f64();
        writeln!(
            out,
            "\n{proved} proved, {refuted} refuted, {unknown} unknown in {seconds:.1} s"
        )?;
    }
    Ok(status)
}

#[derive(Default, PartialEq)]
struct Tally {
    proved: usize,
    refuted: usize,
    unknown: usize,
}

impl Tally {
    fn count(&mut self, row: &Row) {
        match row.verdict {
            Verdict::Proved => self.proved += 1,
            Verdict::TnumRefuted(..) | Verdict::RangesRefuted(_) => self.refuted += 1,
            Verdict::Unknown(_) => self.unknown += 1,
        }
    }

    fn status(&self) -> Status {
        match (self.refuted, self.unknown) {
            (0, 0) => Status::Done,
            (0, _) => Status::Undecided,
            _ => Status::Refuted,
        }
    }
}

#[cfg(test)]
mod tests;
