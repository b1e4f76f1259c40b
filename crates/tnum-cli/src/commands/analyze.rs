//! `tnum analyze`.

mod json;
mod load;
mod text;

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use tnum_analyze::{Analyzer, Options, ProgramType, Verdict};

use crate::names;
use crate::output::{self, Status, printable};
use load::{Request, Setting};

/// Prove that every memory access of a BPF object stays in bounds, with no kernel
///
/// Each program is `safe` if all of its accesses are proved safe on all paths; `unsafe` if one is
/// not, with inputs on which the program was seen to go wrong; and otherwise `unknown`, with the
/// reason. The exit status is 0 if all are safe, 1 if one is unsafe, and otherwise 3.
///
/// `safe` is about memory alone. It does not promise that a kernel will load the program.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tnum analyze filter.bpf.o\n  \
    tnum analyze trace.bpf.o --set max_args=any --btf /sys/kernel/btf/vmlinux")]
pub struct Args {
    /// Object files, as `clang -O2 -g -target bpf -c` makes them; `-` for standard input
    #[arg(required = true, value_name = "FILE.o")]
    files: Vec<PathBuf>,

    /// Analyze only the program with this function name or section name
    #[arg(long, value_name = "NAME")]
    program: Option<String>,

    /// The type of the programs, such as `xdp` or `tc`, in place of what their sections' names say
    #[arg(long = "type", value_name = "TYPE", value_parser = program_type)]
    program_type: Option<ProgramType>,

    /// Give a `const volatile` or `__kconfig` variable a value, or `any`; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    set: Vec<Setting>,

    /// A kernel's types: raw BTF, a vmlinux ELF file, or a folder such as /sys/kernel/btf
    #[arg(long, value_name = "FILE")]
    btf: Option<PathBuf>,

    /// The time for each program
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = names::seconds)]
    timeout: Duration,

    /// List each instruction, with the ranges of the registers that it reads
    #[arg(long)]
    trace: bool,

    /// Print one JSON object for each program
    #[arg(long)]
    json: bool,
}

fn program_type(name: &str) -> Result<ProgramType, String> {
    ProgramType::named(name).ok_or_else(|| {
        let names: Vec<_> = ProgramType::all().map(ProgramType::name).collect();
        format!(
            "expected a section's name, such as `tc`, or one of {}",
            names.join(", ")
        )
    })
}

fn setting(text: &str) -> Result<Setting, &'static str> {
    const EXPECTED: &str = "expected a name, `=`, and then a number, `true`, `false` or `any`";
    let (name, value) = text.split_once('=').ok_or(EXPECTED)?;
    let value = match value.trim() {
        "any" => None,
        "false" => Some(0),
        "true" => Some(1),
        number => Some(match number.strip_prefix("0x") {
            Some(digits) => u64::from_str_radix(digits, 16)
                .map_err(|_| EXPECTED)?
                .into(),
            None => number.parse().map_err(|_| EXPECTED)?,
        }),
    };
    Ok(Setting {
        name: name.trim().to_owned(),
        value,
    })
}

pub fn run(args: Args) -> Result<Status> {
    let request = Request {
        program: args.program.as_deref(),
        settings: &args.set,
        btf: args.btf.as_deref(),
    };
    let files = request.load(&args.files)?;
    let options = Options {
        program_type: args.program_type,
        time_limit: args.timeout,
        trace: args.trace,
    };
    let total = files
        .iter()
        .map(|file| request.programs(&file.object).count())
        .sum::<usize>();
    let (mut out, progress, mut verdicts) =
        (output::stdout(), output::progress(total as u64), Vec::new());
    progress.enable_steady_tick(Duration::from_millis(250));
    for file in &files {
        let mut analyzer = Analyzer::new(&file.object, options);
        for program in request.programs(&file.object) {
            progress.set_message(format!("{}: {}", file.name, printable(program.name)));
            let diagnosis = analyzer.diagnose(program);
            verdicts.push(diagnosis.report.verdict);
            progress.inc(1);
            progress.suspend(|| -> Result<()> {
                if args.json {
                    json::write(&mut out, &diagnosis, &file.name)?;
                } else {
                    text::write(&mut out, &diagnosis, &file.name)?;
                }
                Ok(out.flush()?)
            })?;
        }
    }
    progress.finish_and_clear();
    if total > 1 && !args.json {
        text::write_total(&mut out, &verdicts)?;
        out.flush()?;
    }
    Ok(match verdicts.into_iter().max() {
        Some(Verdict::Unsafe) => Status::Refuted,
        Some(Verdict::Safe) => Status::Done,
        _ => Status::Undecided,
    })
}
