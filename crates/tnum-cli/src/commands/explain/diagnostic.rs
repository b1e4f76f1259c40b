//! A diagnosis as text. The margin numbers the log's lines.

use std::io::{self, Write};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Snippet};
use tnum_explain::{Advice, Diagnosis, Place, Proof, Verdict, Witness};

use super::finding::{self, note};
use crate::output::printable;

/// The most inputs of a witness that are shown. JSON has them all.
const MOST_INPUTS: usize = 6;

pub fn write(out: &mut impl Write, diagnosis: &Diagnosis, log: &str) -> io::Result<()> {
    let explanation = &diagnosis.explanation;
    let verdict = &explanation.verdict;
    // The first clause says what the kernel objects to, and the rest why that is undecided.
    let clauses = match verdict {
        Verdict::Unknown(reason) => reason.split_once("; "),
        _ => None,
    };
    let (level, title, label) = match verdict {
        Verdict::OutOfBounds(witness) => (Level::ERROR, &witness.summary[..], &witness.effect[..]),
        Verdict::SafeOnPath(proof) => (Level::WARNING, &proof.summary[..], &proof.effect[..]),
        Verdict::NotBounds(reason) => (Level::ERROR, &reason[..], "rejected here"),
        Verdict::Unknown(reason) => {
            let title = clauses.map_or(&reason[..], |(first, _)| first);
            (Level::WARNING, title, "the verifier got this far")
        }
        Verdict::Accepted => (Level::NOTE, "the log shows no rejection", ""),
    };
    let mut main = Group::with_title(
        level
            .with_name(verdict.name())
            .primary_title(printable(title)),
    );
    main = match &explanation.at {
        Some(at) => main.element(snippet(at, AnnotationKind::Primary, label).path(log)),
        None => main.element(Origin::path(log)),
    };
    if let Some(program) = &explanation.program {
        main = main.element(note("program", program));
    }
    if let Some(message) = &explanation.message {
        main = main.element(note("kernel", message));
    }
    if let Some((_, rest)) = clauses {
        main = main.element(note("undecided", rest));
    }
    let mut groups = match verdict {
        Verdict::OutOfBounds(witness) => with_witness(main, witness, log),
        Verdict::SafeOnPath(proof) => with_proof(main, proof, log),
        _ => vec![main],
    };
    for clue in &diagnosis.clues {
        let title = Level::NOTE.secondary_title(printable(&clue.title));
        groups
            .push(title.element(snippet(&clue.at, AnnotationKind::Context, &clue.label).path(log)));
    }
    groups.extend(diagnosis.advice.as_ref().map(help));
    let next_steps = diagnosis
        .next_steps
        .iter()
        .map(|text| text.replace('\n', "\n  "));
    groups.extend(next_steps.map(|text| Group::with_title(Level::HELP.secondary_title(text))));
    finding::write(out, &groups)
}

fn with_witness<'a>(mut main: Group<'a>, witness: &Witness, log: &'a str) -> Vec<Group<'a>> {
    let others: Vec<_> = witness
        .inputs
        .iter()
        .filter(|input| !input.decisive)
        .collect();
    let mut lines: Vec<_> = others
        .iter()
        .take(MOST_INPUTS)
        .map(|input| input.summary.clone())
        .collect();
    if others.len() > MOST_INPUTS {
        lines.push(format!(
            "and {} more, which --json lists",
            others.len() - MOST_INPUTS
        ));
    }
    if !lines.is_empty() {
        main = main.element(note("to take this path", &lines.join("\n")));
    }
    let assumptions = witness.assumptions.iter().map(|text| note("assumes", text));
    let mut groups = vec![main.elements(assumptions)];
    let decisive = witness.inputs.iter().filter(|input| input.decisive);
    for input in decisive.take(MOST_INPUTS) {
        if let Some(from) = &input.from {
            let title = Level::NOTE.secondary_title(printable(&input.summary));
            groups.push(title.element(snippet(from, AnnotationKind::Context, "").path(log)));
        }
    }
    groups
}

fn with_proof<'a>(main: Group<'a>, proof: &Proof, log: &'a str) -> Vec<Group<'a>> {
    let main = main.elements(proof.notes.iter().map(|text| note("note", text)));
    let loss = &proof.loss;
    let title = format!(
        "the kernel loses the fact at instruction {}",
        loss.at.instruction
    );
    let loss = (Level::NOTE.secondary_title(title))
        .element(snippet(&loss.at, AnnotationKind::Primary, &loss.cause).path(log))
        .element(note(
            "kernel",
            &format!("{}: {}", loss.subject, loss.kernel),
        ))
        .element(note(
            "actual",
            &format!("{}: {}", loss.subject, loss.actual),
        ));
    vec![main, loss]
}

fn help<'a>(advice: &Advice) -> Group<'a> {
    let mut help = Group::with_title(Level::HELP.secondary_title(printable(&advice.summary)));
    if !advice.c.is_empty() {
        help = help.element(note("in C", &advice.c.join("\n")));
    }
    for fix in &advice.fixes {
        let code = fix.code.join("; ");
        let mut text = format!("before instruction {}, add `{code}`", fix.before);
        if code.contains("goto skip") {
            text += ", where `skip` avoids the access";
        }
        help = help.element(note("in assembly", &text));
    }
    help
}

/// The instruction, underlined, with its source line beside it.
fn snippet<'a>(at: &Place, kind: AnnotationKind, label: &str) -> Snippet<'a, Annotation<'a>> {
    let code = format!("{}: {}", at.instruction, at.code);
    finding::snippet(&code, at.source.as_deref(), at.line as usize, kind, label)
}
