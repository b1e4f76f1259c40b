//! `tnum compare`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Result, bail};
use indicatif::HumanDuration;
use serde::Serialize;
use tnum::{Tnum, Width};
use tnum_experiments::compare::{Comparison, Contender, Example, Inputs, Outcome, Tally};
use tnum_experiments::report::grouped;

use crate::names;
use crate::output::{self, Status};

const WORTH_A_WARNING: Duration = Duration::from_secs(60);
const NEEDS_FORCE: Duration = Duration::from_secs(3600);

/// Count how often one operator is more precise than another
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tnum compare our_mul kern_mul --width 8
  tnum compare udiv exact --width 6
  tnum compare mul union_mul --width 64 --sample 1000000")]
pub struct Args {
    /// An operator, or `exact` for the best possible answer
    #[arg(value_name = "A", value_parser = contender)]
    first: Contender,

    /// Another operator that computes the same thing, such as another multiplication, or `exact`
    #[arg(value_name = "B", value_parser = contender)]
    second: Contender,

    /// The number of bits, from 1 to 128
    #[arg(short, long, value_name = "W", value_parser = names::width)]
    width: Width,

    /// Try N random inputs instead of all
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    sample: Option<u64>,

    /// The seed from which the random inputs are drawn
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// Run even if it would take more than an hour
    #[arg(long)]
    force: bool,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn contender(name: &str) -> Result<Contender, String> {
    if name == "exact" {
        Ok(Contender::Exact)
    } else {
        names::operator(name).map(Contender::Op)
    }
}

pub fn run(args: Args) -> Result<Status> {
    let seed = args.seed;
    let inputs = args
        .sample
        .map_or(Inputs::All, |count| Inputs::Sample { count, seed });
    let comparison = Comparison::new([args.first, args.second], args.width, inputs)?;

    let estimate = comparison.estimate();
    let (size, time) = (grouped(comparison.size()), HumanDuration(estimate));
    let forecast =
        format!("{size} inputs would take about {time}; --sample N tries only N of them");
    if estimate > NEEDS_FORCE && !args.force {
        bail!("{forecast}, and --force runs them all anyway");
    } else if estimate > WORTH_A_WARNING {
        writeln!(io::stderr(), "note: {forecast}")?;
    }

    let bar = output::progress(comparison.size());
    let tally = comparison.run(|done| bar.inc(done));
    bar.finish_and_clear();

    let mut out = output::stdout();
    if args.json {
        output::write_json(&mut out, &Row::new(&args, &tally))?;
    } else {
        pretty(&mut out, &args, &tally)?;
    }
    out.flush()?;
    Ok(Status::Done)
}

fn pretty(out: &mut impl Write, args: &Args, tally: &Tally) -> io::Result<()> {
    let Args {
        first,
        second,
        width,
        ..
    } = *args;
    let (inputs, size) = (tally.inputs(), grouped(tally.inputs()));
    let scope = if args.sample.is_some() {
        format!("{size} random")
    } else {
        format!("all {size}")
    };
    writeln!(
        out,
        "{first} against {second} on {scope} inputs of {width} bits\n"
    )?;

    let outcomes = [
        (format!("{first} better"), &tally.first_better),
        (format!("{second} better"), &tally.second_better),
        ("incomparable".to_owned(), &tally.incomparable),
    ];
    let label_width = outcomes
        .iter()
        .map(|(label, _)| label.len())
        .max()
        .unwrap_or(0);
    let count_line = |label: &str, count: u64| {
        let share = 100.0 * count as f64 / inputs as f64;
        format!(
            "  {label:label_width$}  {:>digits$}  {share:7.3}%",
            grouped(count),
            digits = size.len()
        )
    };
    writeln!(out, "{}", count_line("equal", tally.equal))?;
    for (label, outcome) in &outcomes {
        writeln!(out, "{}", count_line(label, outcome.count))?;
    }
    if tally.unequal() > 0 {
        writeln!(
            out,
            "\nWhere they differ, how many more bits {second} leaves unknown than {first}:"
        )?;
        for (difference, &count) in &tally.differences {
            writeln!(out, "{}", count_line(&format!("{difference:+}"), count))?;
        }
    }
    for (label, outcome) in &outcomes {
        if let Some(example) = ExampleRow::of(outcome, width) {
            writeln!(out, "\n{label}, on {}:", example.operands.join(", "))?;
            writeln!(out, "  {first:label_width$}  {}", example.first)?;
            writeln!(out, "  {second:label_width$}  {}", example.second)?;
        }
    }
    Ok(())
}

#[derive(Serialize)]
struct Row {
    first: String,
    second: String,
    width: u32,
    sampled: bool,
    pairs: u64,
    equal: u64,
    first_better: u64,
    second_better: u64,
    incomparable: u64,
    histogram: BTreeMap<i32, u64>,
    examples: BTreeMap<&'static str, Option<ExampleRow>>,
}

impl Row {
    fn new(args: &Args, tally: &Tally) -> Self {
        let mut histogram = tally.differences.clone();
        *histogram.entry(0).or_default() += tally.equal;
        let outcomes = [
            ("first_better", &tally.first_better),
            ("second_better", &tally.second_better),
            ("incomparable", &tally.incomparable),
        ];
        Self {
            first: args.first.to_string(),
            second: args.second.to_string(),
            width: args.width.get(),
            sampled: args.sample.is_some(),
            pairs: tally.inputs(),
            equal: tally.equal,
            first_better: tally.first_better.count,
            second_better: tally.second_better.count,
            incomparable: tally.incomparable.count,
            histogram,
            examples: outcomes
                .map(|(name, outcome)| (name, ExampleRow::of(outcome, args.width)))
                .into(),
        }
    }
}

#[derive(Serialize)]
struct ExampleRow {
    operands: Vec<String>,
    first: String,
    second: String,
}

impl ExampleRow {
    fn of(outcome: &Outcome, width: Width) -> Option<Self> {
        let Example { operands, results } = outcome.example.as_ref()?;
        let trits = |tnum: Tnum<u128>| tnum.resize(width).to_string();
        let [first, second] =
            results.map(|result| result.map_or_else(|| "empty".to_owned(), trits));
        let operands = operands.iter().copied().map(trits).collect();
        Some(Self {
            operands,
            first,
            second,
        })
    }
}
