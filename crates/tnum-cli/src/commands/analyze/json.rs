//! A report as one line of JSON.

use std::io::{self, Write};

use serde::Serialize;
use tnum_analyze::{Diagnosis, Finding, TraceRow, Verdict};
use tnum_model::advice::Advice;

use crate::output;

#[derive(Serialize)]
struct Row<'a> {
    file: &'a str,
    program: &'a str,
    verdict: Verdict,
    accesses: usize,
    proved: usize,
    findings: Vec<Advised<'a>>,
    assumptions: &'a [String],
    seconds: f64,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    trace: &'a [TraceRow],
}

#[derive(Serialize)]
struct Advised<'a> {
    #[serde(flatten)]
    finding: &'a Finding,
    advice: &'a Option<Advice>,
}

pub fn write(out: &mut impl Write, diagnosis: &Diagnosis, file: &str) -> io::Result<()> {
    let report = &diagnosis.report;
    let advice = diagnosis.findings.iter().map(|shown| &shown.advice);
    let findings = report.findings.iter().zip(advice);
    let row = Row {
        file,
        program: &report.program,
        verdict: report.verdict,
        accesses: report.accesses,
        proved: report.proved,
        findings: findings
            .map(|(finding, advice)| Advised { finding, advice })
            .collect(),
        assumptions: &report.assumptions,
        seconds: report.seconds,
        trace: &report.trace,
    };
    output::write_printable_json(out, &row)
}
