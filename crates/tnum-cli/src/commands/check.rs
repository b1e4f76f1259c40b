//! `tnum check`.

mod facts;
mod table;

use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use tnum_check::{
    Contract, Fields, MAX_SOURCE_BYTES, Options, Property, Report, Request, Source, Warning,
};

use crate::input;
use crate::names;
use crate::output::{self, Status};

/// Prove C code on tnums and ranges sound, or find an input that breaks it (compiles and runs the file)
///
/// Reads the kernel's tnum.c, the range logic of its verifier.c and cnum.c, or a file of your own.
/// A source tree needs no configuration or build. A function is checked if its name says what it
/// computes, as `tnum_add` and `scalar_min_max_add` do, or if `--as` says so.
///
/// The file is compiled with `cc` (or $CC) and run, with your rights and no sandbox. Check only
/// code that you would be willing to run.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tnum check linux/kernel/bpf/tnum.c
  tnum check linux/kernel/bpf/verifier.c --only scalar_min_max_add
  tnum check bits.c --as bits_plus=add --fields zeros=zero,ones=one

Exit status: 0 if all is sound, 1 if a function is not, 2 for bad input, 3 if one stayed undecided.")]
pub struct Args {
    /// The C file, or `-` for standard input
    #[arg(value_name = "FILE.c")]
    file: PathBuf,

    /// Check FUNCTION against OP: an operator such as `udiv`, or a kernel function such as `lshift`
    #[arg(long = "as", value_name = "FUNCTION=OP", value_parser = parse_mapping)]
    mappings: Vec<(String, Contract)>,

    /// Which members hold what. The roles are value, mask, known, zeros, ones, min and max
    #[arg(long, value_name = "ROLE=FIELD,...")]
    fields: Option<Fields>,

    /// Check this function alone; may be repeated
    #[arg(long, value_name = "FUNCTION")]
    only: Vec<String>,

    /// Look for headers in this folder too
    #[arg(short = 'I', value_name = "DIR")]
    include_folders: Vec<PathBuf>,

    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    defines: Vec<String>,

    /// Where a proof for all inputs is out of reach, stop at inputs of this many bits [default: as many as time allows]
    #[arg(long, value_name = "W", value_parser = clap::value_parser!(u32).range(1..=64))]
    width: Option<u32>,

    /// The solver's time for each attempt at a proof
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = names::seconds)]
    timeout: Duration,

    /// Let signed overflow wrap instead of reporting it. Code that includes the kernel's headers always does
    #[arg(long)]
    wrapv: bool,

    /// Report signed overflow even in kernel code
    #[arg(long, conflicts_with = "wrapv")]
    no_wrapv: bool,

    /// Exit with 3 if a function that returns a tnum goes unchecked
    #[arg(long)]
    strict: bool,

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
    fn request(&self) -> Result<Request> {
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
        let mut request = Request::from(Options {
            compiler: compiler.unwrap_or_else(|| Options::default().compiler),
            include_folders: self.include_folders.clone(),
            defines: self.defines.clone(),
            mappings: self.mappings.clone(),
            only: self.only.clone(),
            narrow_width: self.width.unwrap_or(Options::default().narrow_width),
            timeout: self.timeout,
            signed_wraps: self.wrapv,
        });
        request.fields = self.fields.clone().unwrap_or_default();
        (request.widens, request.traps_overflow) = (self.width.is_none(), self.no_wrapv);
        Ok(request)
    }
}

pub fn run(args: Args) -> Result<Status> {
    let (request, name) = (args.request()?, input::name(&args.file));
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
    let report = tnum_check::examine(&source, &request, &|function, count| {
        bar.set_length(count as u64);
        bar.set_message(output::printable(function));
        bar.inc(1);
    });
    bar.finish_and_clear();
    let report = report.map_err(|error| {
        let lines: Vec<_> = error.to_string().lines().map(output::printable).collect();
        anyhow!(lines.join("\n"))
    })?;

    let mut out = output::stdout();
    if args.json {
        (report.findings.iter()).try_for_each(|row| output::write_json(&mut out, row))?;
    } else {
        table::write(&mut out, &report.findings)?;
    }
    out.flush()?;
    for warning in &report.warnings {
        let _ = writeln!(
            std::io::stderr(),
            "warning: {}",
            output::printable(&warning.to_string())
        );
    }
    Ok(status(&report, args.strict))
}

/// A function without an operator makes no claim, and being less than optimal breaks none.
fn status(report: &Report, is_strict: bool) -> Status {
    use tnum_check::Status::{Refuted, Skipped, Unknown};
    let rows = report.findings.iter().map(|finding| &finding.row);
    let claims = || rows.clone().filter(|row| row.op.is_some());
    let has_unchecked = (report.warnings.iter()).any(|it| matches!(it, Warning::Unchecked(_)));
    if claims().any(|row| row.status == Refuted && row.property == Property::Sound) {
        Status::Refuted
    } else if claims().any(|row| matches!(row.status, Unknown | Skipped))
        || is_strict && has_unchecked
    {
        Status::Undecided
    } else {
        Status::Done
    }
}
