//! `tnum explain`.

mod json;
mod trace;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use tnum_explain::Options;

use crate::output::{self, Status};
use crate::{finding, input, names};

/// Tell from a BPF verifier log why a program was rejected, and how to mend it
///
/// Replays the path that the kernel rejected. The verdict is `out-of-bounds`, with inputs that
/// overrun the object; `safe-on-path`, where no input overruns it or follows the path at all, with
/// the instruction at which the verifier lost track; `not-bounds`, with the cause; `unknown`, with
/// the reason; or `accepted`. Every verdict exits with 0.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tnum explain verifier.log\n  \
    sudo bpftool prog load filter.o /sys/fs/bpf/filter 2>&1 | tnum explain -")]
pub struct Args {
    /// The log, at level 1 or 2, with or without the loader's own output; `-` for standard input
    log: PathBuf,

    /// List the path, with the ranges and known bits that the kernel has and that we have
    #[arg(long)]
    trace: bool,

    /// Print one JSON object for each rejected program
    #[arg(long)]
    json: bool,

    /// The solver's time for each rejected program
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = names::seconds)]
    timeout: Duration,
}

pub fn run(args: Args) -> Result<Status> {
    if input::is_stdin(&args.log) && io::stdin().is_terminal() {
        writeln!(io::stderr(), "Paste the log, then press Ctrl-D.")?;
    }
    let name = input::name(&args.log);
    let options = Options {
        time_limit: args.timeout,
        trace: args.trace,
    };
    let diagnoses = tnum_explain::diagnose(input::open(&args.log)?, options)
        .with_context(|| format!("cannot explain {name}"))?;
    let mut out = output::stdout();
    for (count, diagnosis) in diagnoses.enumerate() {
        if args.json {
            json::write(&mut out, &diagnosis, args.trace)?;
        } else {
            if count > 0 {
                writeln!(out)?;
            }
            finding::write(&mut out, &(&diagnosis).into(), &name)?;
            trace::write(&mut out, &diagnosis.explanation.trace)?;
        }
        out.flush()?;
    }
    Ok(Status::Done)
}
