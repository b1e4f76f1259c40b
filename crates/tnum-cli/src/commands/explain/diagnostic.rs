//! An explanation laid out as rustc lays out a diagnostic. The margin numbers the log's lines.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use tnum_bpf::{Explanation, Place, Proof, Verdict, Witness};

use crate::output::printable;

/// The most inputs of a witness that are shown. JSON has them all.
const MOST_INPUTS: usize = 6;

const KEEP_THE_CHECK: &str = "in C, make x a `__u64` and put `asm volatile(\"\" : \"+r\"(x));` \
    first, or the compiler drops the bound";

pub fn write(out: &mut impl Write, explanation: &Explanation, log: &str) -> io::Result<()> {
    let verdict = &explanation.verdict;
    let (level, title, label) = match verdict {
        Verdict::OutOfBounds(witness) => (Level::ERROR, &witness.summary[..], &witness.effect[..]),
        Verdict::SafeOnPath(proof) => (Level::WARNING, &proof.summary[..], &proof.effect[..]),
        Verdict::NotBounds(reason) => (Level::ERROR, &reason[..], "rejected here"),
        Verdict::Unknown(reason) => (Level::WARNING, &reason[..], "the verifier got this far"),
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
    let groups = match verdict {
        Verdict::OutOfBounds(witness) => with_witness(main, witness, log),
        Verdict::SafeOnPath(proof) => with_proof(main, proof, log),
        _ => vec![main],
    };
    writeln!(out, "{}", Renderer::styled().render(&groups))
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
    let mut help =
        Group::with_title(Level::HELP.secondary_title(printable(&proof.suggestion.summary)));
    for fix in &proof.suggestion.fixes {
        let code = fix.code.join("; ");
        let mut text = format!("before instruction {}, add `{code}`", fix.before);
        if code.contains("goto skip") {
            text += ", where `skip` avoids the access";
        }
        help = help.element(Level::NOTE.no_name().message(printable(&text)));
    }
    if !proof.suggestion.fixes.is_empty() {
        help = help.element(Level::NOTE.no_name().message(KEEP_THE_CHECK));
    }
    vec![main, loss, help]
}

fn note<'a>(name: &'static str, text: &str) -> annotate_snippets::Message<'a> {
    let lines: Vec<_> = text.lines().map(printable).collect();
    Level::NOTE.with_name(name).message(lines.join("\n"))
}

/// The instruction, underlined, with its source line beside it.
fn snippet<'a>(
    at: &Place,
    kind: AnnotationKind,
    label: &str,
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let mut text = format!("{}: {}", at.instruction, printable(&at.code));
    let annotation = kind
        .span(0..text.len())
        .label((!label.is_empty()).then(|| printable(label)));
    if let Some(source) = &at.source {
        text = format!("{text}  ; {}", printable(source));
    }
    Snippet::source(text)
        .line_start(at.line as usize)
        .annotation(annotation)
}
