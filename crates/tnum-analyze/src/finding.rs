//! A finding as a person reads it.

use tnum_model::advice::Mistake;
use tnum_model::finding::{Excerpt, Finding, Remark, Severity};

use crate::report::{self, Input, Verdict};

/// The most inputs of a witness that are shown. JSON has them all.
const MOST_INPUTS: usize = 10;

pub(crate) fn shown(finding: &report::Finding, mistake: Option<Mistake>) -> Finding {
    let (at, is_refuted) = (&finding.at, finding.verdict == Verdict::Unsafe);
    let instruction = format!("instruction {} in `{}`", at.instruction, at.function);
    // With no source text the instruction stands in for it.
    let (code, label) = match &at.source {
        Some(source) => (source.clone(), format!("{instruction}: {}", at.code)),
        None => (at.code.clone(), instruction),
    };
    let excerpt = Excerpt {
        line: at.line.unwrap_or(at.instruction).into(),
        code,
        comment: None,
        label,
        is_at_fault: true,
    };
    let mut main = Remark::new(&finding.reason, Some(excerpt));
    main.file.clone_from(&at.file);
    main.note("when", is_refuted.then(|| inputs(&finding.inputs)));
    let others = match finding.others {
        0 => None,
        1 => Some("one more access is".to_owned()),
        count => Some(format!("{count} more accesses are")),
    };
    let others = others.map(|others| others + " undecided for the same reason");
    main.note("note", others);
    let severity = if is_refuted {
        Severity::Error
    } else {
        Severity::Warning
    };
    Finding {
        advice: mistake.map(Mistake::advice),
        ..Finding::new(finding.verdict.name(), severity, main)
    }
}

fn inputs(inputs: &[Input]) -> String {
    // A name from the object must not start a line of its own.
    let line = |Input { at, summary }: &Input| match (summary.replace('\n', "\u{fffd}"), at.line) {
        (summary, Some(line)) => format!("{summary} (line {line})"),
        (summary, None) => format!("{summary} (instruction {})", at.instruction),
    };
    // The last inputs are nearest to the fault.
    let skipped = inputs.len().saturating_sub(MOST_INPUTS);
    let mut lines = Vec::new();
    if skipped > 0 {
        lines.push("the earlier inputs are as --json lists them".to_owned());
    }
    lines.extend(inputs[skipped..].iter().map(line));
    let other = if inputs.is_empty() { "" } else { "other " };
    lines.push(format!(
        "all {other}inputs are 0, and all {other}lookups succeed"
    ));
    lines.join("\n")
}
