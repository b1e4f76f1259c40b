//! Whatever is put around a log leaves its explanation as it was.

use tnum_explain::{Explanation, Verdict};

use crate::{explain_all, explain_one, log};

const SAMPLES: [&str; 9] = [
    "global-function.6.12.level1",
    "off-by-one.6.12.level1",
    "checked-sum.6.1.level2",
    "taken-branch.6.12.level1",
    "loop-exit.6.1.level2",
    "checked-by-callee.6.12.level2",
    "udp-short.6.12.level1",
    "missing-null-check.6.1.level1",
    "in-bounds.6.12.level2",
];

/// All but the numbers of lines.
fn gist(explanation: &Explanation) -> String {
    let summary = match &explanation.verdict {
        Verdict::OutOfBounds(witness) => witness.summary.clone(),
        Verdict::SafeOnPath(proof) => format!("{} {}", proof.summary, proof.loss.at.code),
        other => format!("{other:?}"),
    };
    let at = explanation
        .at
        .as_ref()
        .map(|at| (at.instruction, &at.code, &at.source));
    format!("{summary} {at:?} {:?}", explanation.message)
}

#[track_caller]
fn assert_unchanged_by(wrap: impl Fn(&str) -> String) {
    for name in SAMPLES {
        let wrapped = wrap(log(name));
        assert_eq!(
            gist(&explain_one(&wrapped)),
            gist(&explain_one(log(name))),
            "{wrapped}"
        );
    }
}

fn each_line(log: &str, wrap: impl Fn(usize, &str) -> String) -> String {
    log.lines()
        .enumerate()
        .map(|(number, line)| wrap(number, line) + "\n")
        .collect()
}

#[test]
fn prefixes() {
    let prefixes: [fn(usize) -> String; 7] = [
        |_| "    ".into(),
        |_| "\t".into(),
        |_| "> ".into(),
        |n| format!("2026-03-01T10:00:{:02}.{n}Z \t", n % 60),
        |n| format!("[{:>8}.{n:06}] ", 97 + n),
        |n| format!("Mar  1 10:00:{:02} host loader[812]: ", n % 60),
        |_| "agent-1  | level=error ".into(),
    ];
    for prefix in prefixes {
        assert_unchanged_by(|log| each_line(log, |number, line| prefix(number) + line));
    }
}

#[test]
fn line_ends_colours_and_markup() {
    assert_unchanged_by(|log| log.replace('\n', "\r\n"));
    assert_unchanged_by(|log| log.replace('\n', "\r"));
    assert_unchanged_by(|log| log.replace('\n', "  \n\n"));
    assert_unchanged_by(|log| log.replace(' ', "\u{a0}"));
    assert_unchanged_by(|log| each_line(log, |_, line| format!("\x1b[1;31m{line}\x1b[0m")));
    assert_unchanged_by(|log| {
        log.replace('&', "&amp;")
            .replace('>', "&gt;")
            .replace('<', "&lt;")
    });
    assert_unchanged_by(|log| format!("It fails like this:\n```\n{log}```\nAny idea why?\n"));
}

#[test]
fn escaped_newlines() {
    assert_unchanged_by(|log| format!("Err(Load {{ log: {log:?} }})"));
    assert_unchanged_by(|log| format!("{{\"msg\":{:?}}}", format!("log: {log:?}")));
    assert_unchanged_by(|log| {
        each_line(log, |_, line| {
            let line = line.replace('>', "\\u003e").replace('&', "\\u0026");
            format!("{{\"log\":\"{line}\\n\",\"stream\":\"stderr\"}}")
        })
    });
}

#[test]
fn structured_records() {
    let records: [fn(&str) -> String; 4] = [
        |line| format!("time=\"10:00\" level=warning msg={line:?} subsys=loader"),
        |line| format!("{{\"level\": \"warn\", \"msg\": {line:?}, \"caller\": \"a.go:12\"}}"),
        |line| format!("{{\"log\":{:?}}}", format!("msg={line:?} subsys=loader\n")),
        |line| format!("  {line:?},"),
    ];
    for record in records {
        assert_unchanged_by(|log| each_line(log, |_, line| record(line)));
    }
    assert_unchanged_by(|log| format!("{:?}", log.lines().collect::<Vec<_>>()));
    assert_unchanged_by(|log| format!("msg=\"no luck\" details={log:?}"));
}

#[test]
fn control_characters_spelled_out() {
    let coloured =
        |log: &str, escape| each_line(log, |_, line| format!("{escape}[31m{line}{escape}[0m"));
    assert_unchanged_by(|log| coloured(log, "^["));
    assert_unchanged_by(|log| coloured(log, "\\x1b").replace('\n', "\\x0a"));
    assert_unchanged_by(|log| format!("host loader[812]: {}", log.replace('\n', "#012")));
    assert_unchanged_by(|log| format!("b'{}'", log.replace('\n', "\\n")));
}

#[test]
fn loaders() {
    let rejected = log("udp-short.6.12.level1");
    let expected = gist(&explain_one(rejected));
    let tail: Vec<_> = rejected.lines().rev().skip(1).take(3).collect();
    let summary = format!("{}: {} (40 line(s) omitted)", tail[1], tail[0]);
    let indented = each_line(rejected, |_, line| format!("\t{line}"));
    for (program, wrapped) in [
        (
            Some("parse"),
            format!(
                "libbpf: prog 'parse': BPF program load failed: -EACCES\n\
                 libbpf: prog 'parse': -- BEGIN PROG LOAD LOG --\n{rejected}-- END PROG LOAD LOG --\n\
                 libbpf: prog 'parse': failed to load: -EACCES\n"
            ),
        ),
        (
            None,
            format!(
                "Error: the BPF_PROG_LOAD syscall failed. Verifier output: {rejected}\nCaused by:\n    Permission denied (os error 13)\n"
            ),
        ),
        (
            None,
            format!(
                "bpf: Failed to load program: Permission denied\n{rejected}\nTraceback (most recent call last):\n"
            ),
        ),
        (
            Some("parse"),
            format!(
                "field Parse: program parse: load program: permission denied: {summary}\nload program: permission denied:\n{indented}"
            ),
        ),
        (
            None,
            format!(
                "{rejected}So this is the problem:\n{}\n{}\n{}\n",
                tail[2], tail[1], tail[0]
            ),
        ),
    ] {
        let explanation = explain_one(&wrapped);
        assert_eq!(gist(&explanation), expected, "{wrapped}");
        assert_eq!(explanation.program.as_deref(), program);
    }
}

#[test]
fn each_rejected_program_gets_its_own_verdict() {
    let names = [
        "off-by-one.6.12.level2",
        "in-bounds.6.12.level2",
        "quotient.6.1.level1",
        "unset-register.6.1.level1",
    ];
    let together = names.map(log).concat();
    let without_statistics: Vec<_> = together
        .lines()
        .filter(|line| !line.starts_with("processed"))
        .collect();
    for text in [without_statistics.join("\n"), together] {
        let verdicts: Vec<_> = explain_all(&text)
            .iter()
            .map(|e| e.verdict.name())
            .collect();
        assert_eq!(verdicts, ["out-of-bounds", "safe-on-path", "not-bounds"]);
    }
}

#[test]
fn two_programs_with_one_fault_are_both_reported() {
    let named = |name| {
        format!(
            "libbpf: prog '{name}': -- BEGIN PROG LOAD LOG --\n{}",
            log("off-by-one.6.1.level1")
        )
    };
    let programs: Vec<_> = explain_all(&(named("a") + &named("b")))
        .into_iter()
        .map(|e| e.program)
        .collect();
    assert_eq!(programs, [Some("a".into()), Some("b".into())]);
}
