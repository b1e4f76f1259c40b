//! `tests/logs/advice` has a C program for each kind of advice, which follows that advice where
//! `MENDED` is defined, and what Linux 6.1 and 6.12 said of both forms.

use std::fs;

use crate::{assert_verdict, diagnose_one, files, folder};

#[test]
fn the_kernel_accepts_c_that_follows_the_advice() {
    let read = |name: String| fs::read_to_string(folder("advice").join(name)).unwrap();
    let programs = files(&folder("advice"), "c");
    let names = programs
        .iter()
        .filter_map(|path| path.file_name()?.to_str()?.strip_suffix("-mended.c"));
    let names: Vec<_> = names.collect();
    assert!(names.len() >= 19);
    for name in names {
        let source = read(format!("{name}.c"));
        let verdict = source
            .lines()
            .next()
            .unwrap()
            .trim_start_matches("// verdict: ");
        for kernel in ["6.1", "6.12"] {
            let diagnosis = diagnose_one(&read(format!("{name}.{kernel}.level1.log")));
            assert_eq!(
                diagnosis.explanation.verdict.name(),
                verdict,
                "{name} on {kernel}"
            );
            let mut mended = source.lines().skip_while(|line| *line != "#ifdef MENDED");
            for line in diagnosis.advice.unwrap().c {
                // The user fills in the dots.
                let code = line
                    .split("/*")
                    .next()
                    .unwrap()
                    .split("...")
                    .next()
                    .unwrap()
                    .trim();
                let is_there = code.is_empty() || mended.any(|line| line.trim().starts_with(code));
                assert!(is_there, "{name} on {kernel} lacks `{code}`");
            }
            assert_verdict(
                "accepted",
                &read(format!("{name}-mended.{kernel}.level1.log")),
            );
        }
    }
}
