//! Checks the verdicts of `explain` on generated programs, against running all of their inputs.
//!
//! The logs are recorded in a QEMU guest. `TNUM_GENERATED_PROGRAMS` sets the number of programs.
//! `TNUM_GENERATED_LOGS` names a folder in which to keep the logs, and to find them the next time.

mod aim;
mod code;
mod generate;
mod machine;
mod numbers;
mod truth;
mod writer;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

use tnum_explain::{Options, Verdict, explain};

use code::Program;
use machine::Fault;
use truth::Truth;

const KERNELS: [&str; 2] = ["6.1", "6.12"];
/// How many lines people paste.
const TAILS: [usize; 5] = [3, 6, 10, 16, 28];

/// What one kernel said of one program.
struct Case {
    name: String,
    /// At levels 1 and 2.
    logs: [String; 2],
    /// For a rejected program.
    truth: Option<Truth>,
}

static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let count = env::var("TNUM_GENERATED_PROGRAMS").map_or(100, |count| count.parse().unwrap());
    let programs: Vec<Program> = (0..count).map(generate::generate).collect();
    let folder = env::var_os("TNUM_GENERATED_LOGS").map_or_else(
        || Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated"),
        PathBuf::from,
    );
    record(&folder, &programs);
    let mut cases = Vec::new();
    for (seed, program) in programs.iter().enumerate() {
        for kernel in KERNELS {
            let name = format!("{seed}.{kernel}");
            let logs = [1, 2].map(|level| {
                fs::read_to_string(folder.join(format!("{name}.level{level}.log"))).unwrap()
            });
            let path = truth::path_in(&logs[0]);
            let truth = if logs[0].starts_with("processed") {
                // The kernel is a check on the machine.
                assert!(
                    !machine::can_fault(&program.code),
                    "{name} is accepted, yet faults"
                );
                None
            } else {
                assert!(!path.is_empty(), "{name} is malformed: {}", logs[0]);
                Some(truth::on_path(program, &path))
            };
            cases.push(Case { name, logs, truth });
        }
    }
    cases
});

/// Records the programs whose logs are not in the folder yet.
fn record(folder: &Path, programs: &[Program]) {
    fs::create_dir_all(folder).unwrap();
    let mut files = Vec::new();
    for (seed, program) in programs.iter().enumerate() {
        let file = folder.join(format!("{seed}.xdp"));
        let bytes: Vec<u8> = program.code.iter().flat_map(|each| each.bytes()).collect();
        let last_log = file.with_extension("6.12.level2.log");
        if !fs::read(&file).is_ok_and(|old| old == bytes) || !last_log.exists() {
            fs::remove_file(last_log).ok();
            fs::write(&file, bytes).unwrap();
            files.push(file);
        }
    }
    if !files.is_empty() {
        let recorder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/logs/recorder/record");
        let status = Command::new(recorder).args(files).status().unwrap();
        assert!(status.success(), "the recorder failed");
    }
}

fn verdict_on(log: &str) -> Option<Verdict> {
    let explanation = explain(log.as_bytes(), Options::default()).ok()?.last()?;
    Some(explanation.verdict)
}

/// Why a verdict is wrong, if it is.
fn objection(verdict: &Verdict, truth: Option<&Truth>, is_whole: bool) -> Option<String> {
    let Some(truth) = truth else {
        let is_right = matches!(verdict, Verdict::Accepted)
            || !is_whole && matches!(verdict, Verdict::Unknown(_));
        return (!is_right).then(|| "the kernel accepted it".into());
    };
    let leaves_object = (truth.faults.iter()).any(|fault| matches!(fault, Fault::Outside(_)));
    match verdict {
        Verdict::Accepted => Some("the kernel rejected it".into()),
        Verdict::SafeOnPath(_) => (truth.faults.first()).map(|fault| format!("it gives {fault:?}")),
        // No tail can show that the lines before it contradict each other.
        Verdict::OutOfBounds(_) if !is_whole && !truth.is_live => None,
        Verdict::OutOfBounds(_) if !leaves_object => Some(format!("in truth: {truth:?}")),
        Verdict::OutOfBounds(witness) if is_whole => {
            let occurs = truth.faults.contains(&Fault::Outside(witness.offset));
            (!occurs).then(|| format!("no input gives offset {}: {truth:?}", witness.offset))
        }
        _ => None,
    }
}

#[test]
#[ignore = "boots Linux in QEMU"]
fn no_verdict_is_wrong() {
    let mut tally = BTreeMap::new();
    let mut wrong = Vec::new();
    for case in &*CASES {
        for (level, log) in (1..).zip(&case.logs) {
            let lines: Vec<&str> = log.split_inclusive('\n').collect();
            let tails = TAILS.into_iter().filter(|&count| count < lines.len());
            for count in tails.chain([lines.len()]) {
                let is_whole = count == lines.len();
                let Some(verdict) = verdict_on(&lines[lines.len() - count..].concat()) else {
                    assert!(!is_whole, "{} at level {level} is not read", case.name);
                    continue;
                };
                let part = if is_whole { "whole" } else { "tail" };
                let name = verdict.name();
                *tally.entry((part, name)).or_insert(0) += 1;
                if let Some(why) = objection(&verdict, case.truth.as_ref(), is_whole) {
                    let file = format!("{}.level{level}.log", case.name);
                    wrong.push(format!(
                        "{file}, {part} of {count} lines: {name}, but {why}"
                    ));
                }
            }
        }
    }
    println!("{tally:?}");
    assert!(wrong.is_empty(), "wrong verdicts:\n{}", wrong.join("\n"));
    // Answering `unknown` to everything would not be wrong either.
    for name in ["safe-on-path", "out-of-bounds"] {
        let count = tally.get(&("whole", name)).copied().unwrap_or(0);
        assert!(count >= CASES.len() / 5, "only {count} logs are {name}");
    }
}

/// Changing the logs has the effect of a fault in how `explain` reads them.
#[test]
#[ignore = "boots Linux in QEMU"]
fn planted_faults_are_found() {
    let faults = [
        ("safe-on-path", "vs=64", "vs=65"),
        ("out-of-bounds", "vs=64", "vs=63"),
    ];
    for (name, right, wrong) in faults {
        let in_message = |text: &str| text.replace("vs", "value_size");
        let is_found = CASES.iter().any(|case| {
            let log = case.logs[0].replace(right, wrong);
            let verdict = verdict_on(&log.replace(&in_message(right), &in_message(wrong))).unwrap();
            verdict.name() == name && objection(&verdict, case.truth.as_ref(), true).is_some()
        });
        assert!(is_found, "reading {right} as {wrong} goes unnoticed");
    }
}
