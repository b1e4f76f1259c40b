//! A diagnosis as a person reads it. The margin numbers the log's lines.

use tnum_model::finding::{Excerpt, Finding, Remark, Severity};

use crate::report::{Diagnosis, Loss, Place, Verdict, Witness};

/// The most inputs of a witness that are shown. JSON has them all.
const MOST_INPUTS: usize = 6;

impl From<&Diagnosis> for Finding {
    fn from(diagnosis: &Diagnosis) -> Self {
        use Severity::{Error, Note, Warning};
        let explanation = &diagnosis.explanation;
        let mut undecided = None;
        let (severity, title, label) = match &explanation.verdict {
            Verdict::OutOfBounds(witness) => (Error, &witness.summary[..], &witness.effect[..]),
            Verdict::SafeOnPath(proof) => (Warning, &proof.summary[..], &proof.effect[..]),
            Verdict::NotBounds(reason) => (Error, &reason[..], "rejected here"),
            Verdict::Unknown(reason) => {
                // The first clause says what the kernel objects to, and the rest why that is undecided.
                let objection;
                (objection, undecided) = reason.split_once("; ").unzip();
                let title = objection.unwrap_or(reason);
                (Warning, title, "the verifier got this far")
            }
            Verdict::Accepted => (Note, "the log shows no rejection", ""),
        };
        let at = explanation.at.as_ref();
        let mut main = Remark::new(title, at.map(|at| excerpt(at, label, true)));
        main.note("program", &explanation.program);
        main.note("kernel", &explanation.message);
        main.note("undecided", undecided);
        let mut finding = Self::new(explanation.verdict.name(), severity, main);
        match &explanation.verdict {
            Verdict::OutOfBounds(witness) => add_witness(&mut finding, witness),
            Verdict::SafeOnPath(proof) => {
                finding.main.note("note", &proof.notes);
                finding.related.push(loss(&proof.loss));
            }
            _ => {}
        }
        for clue in &diagnosis.clues {
            let at = excerpt(&clue.at, &clue.label, false);
            finding.related.push(Remark::new(&clue.title, Some(at)));
        }
        (finding.advice, finding.next_steps) =
            (diagnosis.advice.clone(), diagnosis.next_steps.clone());
        finding
    }
}

fn add_witness(finding: &mut Finding, witness: &Witness) {
    let (decisive, others): (Vec<_>, Vec<_>) =
        witness.inputs.iter().partition(|input| input.decisive);
    let mut lines: Vec<_> = others.iter().map(|input| input.summary.clone()).collect();
    if let Some(more @ 1..) = lines.len().checked_sub(MOST_INPUTS) {
        lines.truncate(MOST_INPUTS);
        lines.push(format!("and {more} more, which --json lists"));
    }
    let main = &mut finding.main;
    let on_path = (!lines.is_empty()).then(|| lines.join("\n"));
    main.note("to take this path", on_path);
    main.note("assumes", &witness.assumptions);
    for input in decisive.into_iter().take(MOST_INPUTS) {
        let remark = |from| Remark::new(&input.summary, Some(excerpt(from, "", false)));
        finding.related.extend(input.from.as_ref().map(remark));
    }
}

fn loss(loss: &Loss) -> Remark {
    let index = loss.at.instruction;
    let title = format!("the kernel loses the fact at instruction {index}");
    let mut remark = Remark::new(&title, Some(excerpt(&loss.at, &loss.cause, true)));
    remark.note("kernel", [format!("{}: {}", loss.subject, loss.kernel)]);
    remark.note("actual", [format!("{}: {}", loss.subject, loss.actual)]);
    remark
}

/// The instruction, with its source line beside it.
fn excerpt(at: &Place, label: &str, is_at_fault: bool) -> Excerpt {
    Excerpt {
        line: at.line,
        code: format!("{}: {}", at.instruction, at.code),
        comment: at.source.clone(),
        label: label.to_owned(),
        is_at_fault,
    }
}
