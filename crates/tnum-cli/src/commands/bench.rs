//! `tnum bench`.

use std::io::{self, Write};
use std::num::NonZeroUsize;

use anyhow::Result;
use serde::Serialize;
use tnum_experiments::cycles::UNIT;
use tnum_experiments::report::grouped;
use tnum_experiments::speed::{self, Speed};
use tnum_experiments::throughput::MULTIPLICATIONS;
use tnum_experiments::workload::Workload;

use crate::output::{self, Status};

/// Time the optimal multiplication against the published ones
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tnum bench --pairs 100000")]
pub struct Args {
    /// The number of random pairs; at most 400,000 of them are timed fresh
    #[arg(long, value_name = "N", default_value = "200000")]
    pairs: NonZeroUsize,

    /// The seed of the pairs
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// Print one JSON object for each figure
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Status> {
    let speed = measure(args.pairs.get(), args.seed);
    let mut out = output::stdout();
    if args.json {
        rows(&speed).try_for_each(|row| output::write_json(&mut out, &row))?;
    } else {
        pretty(&mut out, args.pairs.get(), &speed)?;
    }
    out.flush()?;
    Ok(Status::Done)
}

/// With a progress bar.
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

fn pretty(out: &mut impl Write, pairs: usize, speed: &Speed) -> io::Result<()> {
    let names = MULTIPLICATIONS.map(|(name, _)| name);
    let pairs = grouped(pairs as u64);
    writeln!(
        out,
        "The least of 10 trials of each of {pairs} uniform64 pairs, in {UNIT}:\n"
    )?;
    writeln!(out, "{:20}{:>11}{:>11}", "", "mean", "median")?;
    for (name, times) in names.iter().zip(&speed.repeated) {
        writeln!(
            out,
            "{name:20}{:11.0}{:11}",
            times.mean(),
            times.quantile(0.5)
        )?;
    }

    writeln!(out, "\nFresh pairs, in nanoseconds a call:\n")?;
    let mut line = |label: &str, cell: &dyn Fn(Workload, &[f64]) -> String| {
        let cells = speed
            .fresh
            .iter()
            .map(|(workload, times)| format!("{:>11}", cell(*workload, times)));
        writeln!(out, "{label:20}{}", cells.collect::<String>())
    };
    line("", &|workload, _| workload.name().to_owned())?;
    for (index, name) in names.iter().enumerate() {
        line(name, &|_, times| format!("{:.1}", times[index]))?;
    }
    line(&format!("{} / {}", names[1], names[0]), &|_, times| {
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

fn rows(speed: &Speed) -> impl Iterator<Item = Row> {
    let means = speed.repeated.iter().map(|times| times.mean()).collect();
    let fresh = speed
        .fresh
        .iter()
        .map(|(workload, times)| (*workload, "fresh", "nanoseconds", times.clone()));
    let series = [(Workload::Uniform64, "repeated", UNIT, means)]
        .into_iter()
        .chain(fresh);
    series.flat_map(|(workload, method, unit, times): (_, _, _, Vec<f64>)| {
        let workload = workload.name();
        (MULTIPLICATIONS.into_iter().zip(times)).map(move |((op, _), time)| Row {
            op,
            workload,
            method,
            unit,
            time,
        })
    })
}
