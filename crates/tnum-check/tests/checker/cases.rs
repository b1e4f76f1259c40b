//! A file for each way in which a check has given false comfort, or could not read fair C.
//! `cases/EXPECTED.tsv` has the options and the right answers, which are model-labelled.

use std::path::Path;

use tnum_check::{Property, Request, Status};

use crate::support::{examine_file, request};

/// Those that multiply or divide.
const SLOW: [&str; 5] = [
    "bounded-miss.c",
    "bounded-mul.c",
    "missing-helper.c",
    "new-operator-passes.c",
    "signed-bound-vacuous.c",
];

fn request_for(options: &str) -> Request {
    let words: Vec<_> = options.split_whitespace().collect();
    let value = |flag| {
        words
            .chunks(2)
            .find(|pair| pair[0] == flag)
            .map(|pair| pair[1])
    };
    let mut request = request(&Vec::from_iter(
        value("--as").and_then(|mapping| mapping.split_once('=')),
    ));
    request.fields = value("--fields")
        .map(|fields| fields.parse().unwrap())
        .unwrap_or_default();
    (request.options.narrow_width, request.traps_overflow) = (6, false);
    request
}

fn run_cases(is_slow: bool) -> usize {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checker/cases");
    let table = std::fs::read_to_string(folder.join("EXPECTED.tsv")).unwrap();
    let cases = table
        .lines()
        .skip(1)
        .map(|line| Vec::from_iter(line.split('\t')));
    let check = |case: Vec<&str>| {
        let report = examine_file(&folder.join(case[0]), &request_for(case[1])).unwrap();
        let rows = report.findings.iter().map(|finding| &finding.row);
        let claims: Vec<_> = rows
            .filter(|row| row.property == Property::Sound && row.op.is_some())
            .collect();
        let order = [
            Status::Refuted,
            Status::Unknown,
            Status::Skipped,
            Status::Bounded,
            Status::Proved,
        ];
        let worst = order
            .into_iter()
            .find(|&status| claims.iter().any(|row| row.status == status));
        assert_eq!(
            format!("{:?}", worst.unwrap()).to_lowercase(),
            case[2],
            "{}: {claims:#?}",
            case[0]
        );
    };
    cases
        .filter(|case| SLOW.contains(&case[0]) == is_slow)
        .map(check)
        .count()
}

#[test]
fn each_case_gets_its_answer() {
    assert_eq!(run_cases(false), 11);
}

#[test]
#[ignore = "takes seconds; CI runs it"]
fn each_product_and_quotient_gets_its_answer() {
    assert_eq!(run_cases(true), SLOW.len());
}
