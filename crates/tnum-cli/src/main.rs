//! The `tnum` command.

mod commands;
mod expression;
mod finding;
mod input;
mod lines;
mod names;
mod output;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use commands::Command;
use output::Rendered;

const BAD_INPUT: u8 = 2;

/// Known-bits arithmetic: integers whose bits are each 0, 1 or unknown
#[derive(Parser)]
#[command(
    name = "tnum",
    version,
    after_help = "Example:\n  tnum eval '0bxx1 * 7'"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let command = Cli::parse_from(commands::arguments()).command;
    let cut_short = command.status_if_cut_short();
    match command.run() {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) if is_closed_pipe(&error) => ExitCode::from(cut_short as u8),
        Err(error) => {
            let heading = if error.is::<Rendered>() {
                ""
            } else {
                "error: "
            };
            // There is nowhere left to report a failure of standard error.
            let _ = writeln!(anstream::stderr(), "{heading}{error:#}");
            ExitCode::from(BAD_INPUT)
        }
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
