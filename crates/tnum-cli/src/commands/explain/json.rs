//! An explanation as one line of JSON.

use std::io::{self, Write};

use serde::Serialize;
use tnum_explain::{Advice, Clue, Diagnosis, Proof, TraceRow, Verdict, Witness};

use crate::output;

#[derive(Serialize)]
struct Row<'a> {
    verdict: &'static str,
    program: Option<&'a str>,
    instruction: Option<u32>,
    code: Option<&'a str>,
    line: Option<u64>,
    source: Option<&'a str>,
    message: Option<&'a str>,
    #[serde(flatten)]
    details: Option<Details<'a>>,
    clues: &'a [Clue],
    advice: Option<&'a Advice>,
    next_steps: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<&'a [TraceRow]>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Details<'a> {
    Witness { witness: &'a Witness },
    Proof { lost_at: u32, proof: &'a Proof },
    Reason { reason: &'a str },
}

pub fn write(out: &mut impl Write, diagnosis: &Diagnosis, with_trace: bool) -> io::Result<()> {
    let explanation = &diagnosis.explanation;
    let at = explanation.at.as_ref();
    let row = Row {
        verdict: explanation.verdict.name(),
        program: explanation.program.as_deref(),
        instruction: at.map(|at| at.instruction),
        code: at.map(|at| &at.code[..]),
        line: at.map(|at| at.line),
        source: at.and_then(|at| at.source.as_deref()),
        message: explanation.message.as_deref(),
        details: match &explanation.verdict {
            Verdict::OutOfBounds(witness) => Some(Details::Witness { witness }),
            Verdict::SafeOnPath(proof) => Some(Details::Proof {
                lost_at: proof.loss.at.instruction,
                proof,
            }),
            Verdict::NotBounds(reason) | Verdict::Unknown(reason) => {
                Some(Details::Reason { reason })
            }
            Verdict::Accepted => None,
        },
        clues: &diagnosis.clues,
        advice: diagnosis.advice.as_ref(),
        next_steps: &diagnosis.next_steps,
        trace: with_trace.then_some(&explanation.trace),
    };
    output::write_printable_json(out, &row)
}
