//! One small log for each kind of fault that `explain` has had. Many are written in the kernel's
//! format, not recorded. `EXPECTED.tsv` has their verdicts, which are model-labelled.

use std::fs;

use tnum_explain::{Diagnosis, Verdict};

use crate::{diagnose_one, files, folder};

pub(crate) fn case(name: &str) -> String {
    fs::read_to_string(folder("cases").join(format!("{name}.log"))).unwrap()
}

#[test]
fn every_case_gets_its_verdict() {
    let table = fs::read_to_string(folder("cases").join("EXPECTED.tsv")).unwrap();
    assert_eq!(
        table.lines().count() - 1,
        files(&folder("cases"), "log").len()
    );
    for row in table.lines().skip(1) {
        let [file, verdicts, why] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        let Diagnosis {
            explanation,
            advice,
            ..
        } = diagnose_one(&case(file.trim_end_matches(".log")));
        let verdict = explanation.verdict;
        assert!(
            verdicts.split(' ').any(|name| name == verdict.name()),
            "{file}: {why}\n{verdict:?}"
        );
        if matches!(verdict, Verdict::OutOfBounds(_) | Verdict::SafeOnPath(_)) {
            assert!(advice.is_some(), "{file}");
        }
    }
}

#[test]
fn the_cases_get_their_advice() {
    for (name, wanted, unwanted) in [
        (
            "advice-longest-packet",
            "would drop every shorter packet",
            "+ 252",
        ),
        ("advice-loop", "one round only", "> 62"),
        (
            "advice-pins-offset",
            "room for offset plus size",
            "goto skip",
        ),
        ("scaled-index", "if (index > 5)", "index > 40"),
        (
            "stored-argument",
            "keep the stored value in a local variable",
            "load the value once",
        ),
        (
            "two-dead",
            "the branches at 10 and 13 contradict",
            "branch at 7",
        ),
        (
            "witness-ignores-message",
            "48 bytes at offset 22 of the packet (bytes 22 to 69), and only 30",
            "2147483647",
        ),
        ("zero-size-tail", "below by 1", "Unknown"),
        (
            "resumed-spill",
            "with r3 = 512 at instruction 44",
            "OutOfBounds",
        ),
        (
            "old-global-array",
            "loses bounds in this division",
            "on its own",
        ),
        (
            "signed-rodata",
            "loses bounds in this division",
            "on its own",
        ),
    ] {
        let text = format!("{:?}", diagnose_one(&case(name)));
        assert!(
            text.contains(wanted) && !text.contains(unwanted),
            "{name}: {text}"
        );
    }
}
