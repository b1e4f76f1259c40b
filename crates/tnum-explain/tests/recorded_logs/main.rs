//! Logs that real kernels wrote, as they are and as people wrap, cut and mangle them.
//!
//! `tests/logs` holds each program with its right verdict, and its logs from Linux 6.1 and 6.12
//! at both levels. `tests/logs/recorder/record` writes them.

mod advice;
mod cases;
mod damaged;
mod faults;
mod fixes;
mod kernels;
mod loops;
mod production;
mod public;
mod tails;
mod verdicts;
mod wrapped;
mod written;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use tnum_explain::{Diagnosis, Explanation, Options, Verdict, diagnose, explain};

struct Recorded {
    /// Such as `off-by-one.6.12.level1`.
    name: String,
    text: String,
    /// What the program's source says.
    verdict: String,
}

static RECORDED: LazyLock<Vec<Recorded>> = LazyLock::new(|| {
    let files = ["known", "assembly", "c"]
        .into_iter()
        .flat_map(|name| files(&folder(name), "log"));
    files.map(|path| load(&path)).collect()
});

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/logs")
        .join(name)
}

fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|e| e == extension))
        .collect();
    paths.sort();
    paths
}

fn load(path: &Path) -> Recorded {
    let name = path.file_stem().unwrap().to_str().unwrap();
    let (program, rest) = name.split_once('.').unwrap();
    let kernel = rest.split_once(".level").unwrap().0;
    let source =
        |extension| fs::read_to_string(path.with_file_name(format!("{program}.{extension}")));
    let source = source("s").or_else(|_| source("c")).unwrap();
    let after = |label: &str| source.split_once(label)?.1.lines().next();
    let verdict = after(&format!("verdict on {kernel}: ")).or(after("verdict: "));
    Recorded {
        name: name.into(),
        text: fs::read_to_string(path).unwrap(),
        verdict: verdict.unwrap().into(),
    }
}

fn log(name: &str) -> &'static str {
    &RECORDED
        .iter()
        .find(|log| log.name == name)
        .expect(name)
        .text
}

fn explain_all(log: &str) -> Vec<Explanation> {
    explain(log.as_bytes(), Options::default()).map_or(Vec::new(), Iterator::collect)
}

#[track_caller]
fn diagnose_one(log: &str) -> Diagnosis {
    let mut all: Vec<_> = diagnose(log.as_bytes(), Options::default())
        .expect(log)
        .collect();
    assert_eq!(all.len(), 1, "{all:?} for\n{log}");
    all.remove(0)
}

#[track_caller]
fn assert_verdict(expected: &str, log: &str) -> Verdict {
    let verdict = explain_one(log).verdict;
    assert_eq!(verdict.name(), expected, "{verdict:?} for\n{log}");
    verdict
}

/// Checks the verdict, and that the diagnosis says all of these things.
#[track_caller]
fn assert_tells(expected: &str, parts: &[&str], log: &str) {
    let diagnosis = diagnose_one(log);
    let text = format!("{diagnosis:?}");
    assert_eq!(
        diagnosis.explanation.verdict.name(),
        expected,
        "{text} for\n{log}"
    );
    for part in parts {
        assert!(text.contains(part), "no `{part}` in {text} for\n{log}");
    }
}

#[track_caller]
fn explain_one(log: &str) -> Explanation {
    diagnose_one(log).explanation
}
