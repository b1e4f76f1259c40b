//! `tnum explain`.

mod diagnostic;
mod json;
mod trace;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use tnum_bpf::Options;

use crate::input;
use crate::output::{self, Status};

/// Tell from a BPF verifier log whether a rejected access is a bug or a fact the verifier lost
///
/// Replays the path that the kernel rejected. The verdict is `out-of-bounds`, with inputs that
/// overrun the object; `safe-on-path`, with the instruction at which the kernel lost the fact and
/// a fix; `not-bounds`; `unknown`, with the reason; or `accepted`. Every verdict exits with 0.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tnum explain verifier.log\n  \
    sudo bpftool prog load filter.o /sys/fs/bpf/filter 2>&1 | tnum explain -")]
pub struct Args {
    /// The log, at level 1 or 2, with or without the loader's own output; `-` for standard input
    log: PathBuf,

    /// List the path, with the kernel's knowledge and ours as ranges and trits
    #[arg(long)]
    trace: bool,

    /// Print one JSON object for each rejected program
    #[arg(long)]
    json: bool,

    /// The solver's time for each rejected program
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration =
        (text.parse().ok()).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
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
    let explanations = tnum_bpf::explain(input::open(&args.log)?, options)
        .with_context(|| format!("cannot explain {name}"))?;
    let mut out = output::stdout();
    for (count, explanation) in explanations.enumerate() {
        if args.json {
            json::write(&mut out, &explanation, args.trace)?;
        } else {
            if count > 0 {
                writeln!(out)?;
            }
            diagnostic::write(&mut out, &explanation, &name)?;
            trace::write(&mut out, &explanation.trace)?;
        }
        out.flush()?;
    }
    Ok(Status::Done)
}
