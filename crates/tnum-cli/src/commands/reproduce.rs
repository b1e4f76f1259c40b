//! `tnum reproduce`.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use tnum::Width;
use tnum::internal::Op;
use tnum_experiments::precision::Precision;
use tnum_experiments::report::{self, Evaluation, Proof};
use tnum_prove::{Job, Options, Property};

use super::bench;
use crate::output::{self, Status, printable};

/// The operators that the paper proves, beside the published multiplications.
const PROVED: [Op; 9] = [
    Op::Add,
    Op::Sub,
    Op::And,
    Op::Or,
    Op::Xor,
    Op::Shl,
    Op::Lshr,
    Op::Ashr,
    Op::Mul,
];

/// The narrowest width in the paper's table.
const FIRST_WIDTH: u32 = 5;

/// Repeat the paper's evaluation, and write it as a web page and CSV files
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tnum reproduce --quick")]
pub struct Args {
    /// The folder to write to. It is created if it is missing, and no file in it is overwritten
    #[arg(long, value_name = "DIR", default_value = "tnum-report")]
    out: PathBuf,

    /// Go as far as the paper: width 10 and 40 million timed pairs
    #[arg(long)]
    full: bool,

    /// A quick trial: width 6, a thousand timed pairs and proofs at 4 bits
    #[arg(long, conflicts_with = "full")]
    quick: bool,
}

pub fn run(args: Args) -> Result<Status> {
    prepare(&args.out)?;
    let (last_width, pairs, proof_width) = match args {
        Args { full: true, .. } => (10, 40_000_000, None),
        Args { quick: true, .. } => (6, 1000, Width::new(4)),
        _ => (9, 400_000, None),
    };
    let evaluation = Evaluation {
        speed: bench::measure(pairs, 0),
        pairs,
        precision: precision(last_width),
        proofs: proofs(proof_width)?,
    };
    for (name, contents) in evaluation.files() {
        let path = args.out.join(name);
        File::create_new(&path)
            .and_then(|mut file| file.write_all(contents.as_bytes()))
            .with_context(|| format!("cannot write {}", shown(&path)))?;
    }
    let mut out = output::stdout();
    writeln!(out, "{}", shown(&args.out.join(report::PAGE)))?;
    out.flush()?;
    Ok(Status::Done)
}

/// Finds out now, and not after minutes of work, whether the files can be written.
fn prepare(folder: &Path) -> Result<()> {
    if folder.as_os_str().is_empty() || folder.is_file() {
        bail!("--out needs a folder, but `{}` is not one", shown(folder));
    }
    let mut paths = report::file_names().map(|name| folder.join(name));
    if let Some(taken) = paths.find(|path| path.symlink_metadata().is_ok()) {
        bail!(
            "{} exists; remove it, or choose another folder with --out",
            shown(&taken)
        );
    }
    let page = folder.join(report::PAGE);
    fs::create_dir_all(folder)
        .and_then(|()| File::create_new(&page))
        .and_then(|_| fs::remove_file(&page))
        .with_context(|| format!("cannot write to {}", shown(folder)))
}

fn precision(last_width: u32) -> BTreeMap<u32, Precision> {
    let widths = FIRST_WIDTH..=last_width;
    let bar = output::progress(widths.clone().map(|width| 9u64.pow(width)).sum());
    let measure = |width| {
        bar.set_message(format!("precision at {width} bits"));
        (width, Precision::measure(width, |pairs| bar.inc(pairs)))
    };
    let measured = widths.map(measure).collect();
    bar.finish_and_clear();
    measured
}

/// One at a time, so that their times compare.
fn proofs(width: Option<Width>) -> Result<Vec<Proof>> {
    let options = Options {
        width,
        ..Options::default()
    };
    let mut jobs = Job::plan(&[&PROVED[..], &Op::PUBLISHED].concat(), &options);
    jobs.retain(|job| job.claims().any(|claim| claim.property == Property::Sound));
    let bar = output::progress(jobs.len() as u64);
    let mut rows = Vec::new();
    for job in bar.wrap_iter(jobs.into_iter()) {
        bar.set_message(format!("proving {}", job.op()));
        rows.extend(job.run(&options)?);
    }
    bar.finish_and_clear();
    rows.retain(|row| row.claim.property == Property::Sound);
    let proofs = rows.into_iter().map(|row| {
        let twin = if row.claim.is_about_twin() {
            ", of its plain twin"
        } else {
            ""
        };
        Proof {
            op: row.claim.op.to_string(),
            width: row.claim.width.get(),
            method: format!("{}{twin}", row.claim.method),
            status: row.outcome.to_string(),
            seconds: row.time.as_secs_f64(),
        }
    });
    Ok(proofs.collect())
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}
