//! `tnum check`.

mod table;

use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use tnum_check::{Contract, MAX_SOURCE_BYTES, Options, Property, Row, Source};

use crate::input;
use crate::names;
use crate::output::{self, Status};

/// Prove a C file's tnum functions sound, or find the input that breaks one (compiles and runs the file)
///
/// Reads the kernel's tnum.c as it is, alone or in its source tree, or a file of your own with a
/// `{ value, mask }` structure. Functions with the kernel's names are checked against the kernel's
/// contracts, and `--as` says what any other computes.
///
/// The file is compiled with `cc` (or $CC) and run, with your rights and no sandbox. Check only
/// code that you would be willing to run.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tnum check linux/kernel/bpf/tnum.c
  tnum check bits.c --as bits_plus=add --as bits_times=mul

Exit status: 0 if all is sound, 1 if a function is not, 2 for bad input, 3 if one stayed undecided.")]
pub struct Args {
    /// The C file, or `-` for standard input
    #[arg(value_name = "FILE.c")]
    file: PathBuf,

    /// Check FUNCTION against OP: an operator such as `udiv`, or a kernel function such as `lshift`
    #[arg(long = "as", value_name = "FUNCTION=OP", value_parser = parse_mapping)]
    mappings: Vec<(String, Contract)>,

    /// Check this function alone; may be repeated
    #[arg(long, value_name = "FUNCTION")]
    only: Vec<String>,

    /// Look for headers in this folder too
    #[arg(short = 'I', value_name = "DIR")]
    include_folders: Vec<PathBuf>,

    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    defines: Vec<String>,

    /// Where all 64 bits are beyond the solver, prove inputs of up to this many bits
    #[arg(long, value_name = "W", default_value_t = Options::default().narrow_width,
        value_parser = clap::value_parser!(u32).range(1..=64))]
    width: u32,

    /// The solver's time for each attempt at a proof
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = names::seconds)]
    timeout: Duration,

    /// Let signed overflow wrap, as the kernel's build does, instead of reporting it
    #[arg(long)]
    wrapv: bool,

    /// Print one JSON object for each function and property
    #[arg(long)]
    json: bool,
}

fn parse_mapping(text: &str) -> Result<(String, Contract), String> {
    let (function, op) = text
        .split_once('=')
        .ok_or("write FUNCTION=OP, as in my_add=add")?;
    let (function, op) = (function.trim(), op.trim());
    let contract = Contract::from_name(op).ok_or_else(|| {
        format!(
            "no operator has this name; {}",
            names::suggestion(op, Contract::names())
        )
    })?;
    Ok((function.to_owned(), contract))
}

impl Args {
    fn options(&self) -> Result<Options> {
        for (index, (function, contract)) in self.mappings.iter().enumerate() {
            if self.mappings[..index]
                .iter()
                .any(|earlier| earlier.0 == *function && earlier.1 != *contract)
            {
                bail!("--as gives `{}` two operators", output::printable(function));
            }
        }
        if let Some(missing) = self.include_folders.iter().find(|folder| !folder.is_dir()) {
            bail!("-I {}: no such folder", input::name(missing));
        }
        let compiler = std::env::var("CC")
            .ok()
            .filter(|command| !command.trim().is_empty());
        Ok(Options {
            compiler: compiler.unwrap_or_else(|| Options::default().compiler),
            include_folders: self.include_folders.clone(),
            defines: self.defines.clone(),
            mappings: self.mappings.clone(),
            only: self.only.clone(),
            narrow_width: self.width,
            timeout: self.timeout,
            signed_wraps: self.wrapv,
        })
    }
}

pub fn run(args: Args) -> Result<Status> {
    let (options, name) = (args.options()?, input::name(&args.file));
    let mut text = Vec::new();
    let mut file = input::open(&args.file)?.take(MAX_SOURCE_BYTES as u64 + 1);
    file.read_to_end(&mut text)
        .with_context(|| format!("cannot read {name}"))?;
    let source = Source {
        name: &name,
        text: &text,
        folder: args.file.parent(),
    };

    let bar = output::progress(1);
    let rows = tnum_check::check(&source, &options, |function, count| {
        bar.set_length(count as u64);
        bar.set_message(output::printable(function));
        bar.inc(1);
    });
    bar.finish_and_clear();
    let rows = rows.map_err(|error| {
        let lines: Vec<_> = error.to_string().lines().map(output::printable).collect();
        anyhow!(lines.join("\n"))
    })?;

    let mut out = output::stdout();
    if args.json {
        rows.iter()
            .try_for_each(|row| output::write_json(&mut out, row))?;
    } else {
        table::write(&mut out, &rows)?;
    }
    out.flush()?;
    Ok(status(&rows))
}

/// A function without an operator makes no claim, and being less than optimal breaks none.
fn status(rows: &[Row]) -> Status {
    use tnum_check::Status::{Refuted, Skipped, Unknown};
    let claims = || rows.iter().filter(|row| row.op.is_some());
    if claims().any(|row| row.status == Refuted && row.property == Property::Sound) {
        Status::Refuted
    } else if claims().any(|row| matches!(row.status, Unknown | Skipped)) {
        Status::Undecided
    } else {
        Status::Done
    }
}
