//! `tnum bench`.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use serde::Serialize;
use tnum_experiments::cycles::UNIT;
use tnum_experiments::histogram::Histogram;
use tnum_experiments::operands::Operands;
use tnum_experiments::report::grouped;
use tnum_experiments::speed::{self, Speed};
use tnum_experiments::throughput::MULTIPLICATIONS;
use tnum_experiments::workload::{PATTERNED, Workload, patterned};

use crate::output::{self, Status, printable};

/// The name of the workload that `--operands` adds.
const FROM_FILES: &str = "file";

/// Time the optimal multiplication against the published ones
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tnum bench --pairs 100000
  tnum bench --operands KnownBits/Mul*.tsv")]
pub struct Args {
    /// How many random pairs of operands to time. The second table uses at most 400,000
    #[arg(long, value_name = "N", default_value = "200000")]
    pairs: NonZeroUsize,

    /// The seed from which the pairs are drawn
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// Also time the 64-bit operands in these files, each as often as its count says
    ///
    /// A file has the header line `bw arg_0 arg_1 ideal count`. Each later line has a width, two
    /// operands and their product written with 0, 1 and ?, and a count.
    #[arg(long, value_name = "FILE", num_args = 1..)]
    operands: Vec<PathBuf>,

    /// Print one JSON object for each figure
    #[arg(long)]
    json: bool,
}

/// A workload's name, and the nanoseconds of each multiplication on it.
type Column = (&'static str, Vec<f64>);

pub fn run(args: Args) -> Result<Status> {
    let from_files = read_operands(&args.operands)?;
    let (pairs, seed) = (args.pairs.get(), args.seed);
    let Speed { repeated, fresh } = measure(pairs, seed);
    let mut columns: Vec<Column> = (fresh.into_iter())
        .map(|(workload, times)| (workload.name(), times))
        .collect();
    columns.push((PATTERNED, speed::on_fresh_pairs(patterned(seed), pairs)));
    if let Some(operands) = from_files {
        let times = speed::on_fresh_pairs(operands.pairs(seed), pairs);
        columns.push((FROM_FILES, times));
    }

    let mut out = output::stdout();
    if args.json {
        rows(&repeated, columns).try_for_each(|row| output::write_json(&mut out, &row))?;
    } else {
        write_repeated(&mut out, pairs, &repeated)?;
        write_fresh(&mut out, &columns)?;
    }
    out.flush()?;
    Ok(Status::Done)
}

/// The rows of all the files together; `None` for no files.
fn read_operands(paths: &[PathBuf]) -> Result<Option<Operands>> {
    if paths.is_empty() {
        return Ok(None);
    }
    let mut all = Operands::default();
    for path in paths {
        let file = Operands::read(path).map_err(|error| anyhow!(printable(&error.to_string())))?;
        ensure!(
            file.rows.iter().all(|row| row.operands.len() == 2),
            "{}: a multiplication needs two operands in each row, `arg_0` and `arg_1`",
            printable(&path.to_string_lossy())
        );
        all.rows.extend(file.rows);
    }
    ensure!(
        all.pairs(0).next().is_some(),
        "the files given to --operands have no row of 64 bits with a count above 0"
    );
    Ok(Some(all))
}

/// Times the multiplications, with a progress bar.
pub fn measure(pairs: usize, seed: u64) -> Speed {
    let bar = output::progress(speed::STEPS);
    if cfg!(debug_assertions) {
        bar.println("note: this is not a release build, so the times are too high");
    }
    let speed = speed::measure(pairs, seed, |name| {
        bar.set_message(format!("timing {name}"));
        bar.inc(1);
    });
    bar.finish_and_clear();
    speed
}

fn write_repeated(out: &mut impl Write, pairs: usize, repeated: &[Histogram]) -> io::Result<()> {
    let pairs = grouped(pairs as u64);
    writeln!(
        out,
        "The paper's method, on {pairs} uniform64 pairs: the fastest of 10 calls, in {UNIT}\n"
    )?;
    writeln!(out, "{:20}{:>11}{:>11}", "", "mean", "median")?;
    for ((name, _), times) in MULTIPLICATIONS.iter().zip(repeated) {
        let (mean, median) = (times.mean(), times.quantile(0.5));
        writeln!(out, "{name:20}{mean:11.0}{median:11}")?;
    }
    Ok(())
}

fn write_fresh(out: &mut impl Write, columns: &[Column]) -> io::Result<()> {
    writeln!(out, "\nOne call for each pair, in nanoseconds a call\n")?;
    let mut line = |label: &str, cell: &dyn Fn(&Column) -> String| {
        let cells = columns.iter().map(|column| format!("{:>11}", cell(column)));
        writeln!(out, "{label:20}{}", cells.collect::<String>())
    };
    line("", &|&(workload, _)| workload.to_owned())?;
    for (index, (name, _)) in MULTIPLICATIONS.iter().enumerate() {
        line(name, &|(_, times)| format!("{:.1}", times[index]))?;
    }
    let [(ours, _), (baseline, _), ..] = MULTIPLICATIONS;
    line(&format!("{baseline} / {ours}"), &|(_, times)| {
        format!("{:.1}", times[1] / times[0])
    })
}

#[derive(Serialize)]
struct Row {
    op: &'static str,
    workload: &'static str,
    method: &'static str,
    unit: &'static str,
    time: f64,
}

fn rows(repeated: &[Histogram], fresh: Vec<Column>) -> impl Iterator<Item = Row> {
    let means = repeated.iter().map(Histogram::mean).collect();
    let repeated = ((Workload::Uniform64.name(), means), "repeated", UNIT);
    let fresh = (fresh.into_iter()).map(|column| (column, "fresh", "nanoseconds"));
    let series = [repeated].into_iter().chain(fresh);
    series.flat_map(|((workload, times), method, unit): (Column, _, _)| {
        (MULTIPLICATIONS.into_iter().zip(times)).map(move |((op, _), time)| Row {
            op,
            workload,
            method,
            unit,
            time,
        })
    })
}
