//! Says what a verdict takes for granted.

use std::collections::BTreeSet;

use tnum_solver::Deadline;

use crate::analysis::flow::analyze;
use crate::analysis::outcome::{Outcome, Pass};
use crate::assumed::Assumption;
use crate::entry::Entry;
use crate::object::contents::{Link, Object, Pc};
use crate::object::symbols::Found;

/// The most constants that are named.
const MOST_NAMES: usize = 8;

/// How the sentences start that list fields, layouts, prototypes and kfuncs that the table lacks.
const LISTS: [&str; 4] = [
    "in the kernel",
    "the kernel lays these out as the object does:",
    "these kfuncs have the prototypes that the object declares:",
    "these kfuncs, which tnum does not know, need nothing that their prototypes do not show:",
];

/// How many more instructions are reached if read-only data may hold anything.
pub(crate) fn dead_code(
    object: &Object,
    entry: &Entry,
    outcome: &Outcome,
    deadline: Deadline,
) -> usize {
    let is_constant = |each: &_| matches!(each, Assumption::Constant { .. });
    let reads_constants = outcome.assumptions.iter().any(is_constant);
    if !reads_constants || object.code_from(entry.function).len() == outcome.visited.len() {
        return 0;
    }
    let pass = Pass::SummarizeWithAnyConstants;
    let Ok(free) = analyze(object, entry, pass, deadline, false) else {
        return 0;
    };
    let called_anew = free
        .entries
        .iter()
        .filter(|entry| !outcome.entries.contains(entry));
    let dead: BTreeSet<_> = called_anew
        .flat_map(|entry| object.code_from(entry.function))
        .chain(free.visited)
        .collect();
    dead.iter()
        .filter(|pc| !outcome.visited.contains(pc))
        .count()
}

/// That no other module has something that this code asks for, and that a kernel's folder lacks.
pub(crate) fn of_modules(object: &Object, code: &[Pc]) -> Option<Assumption> {
    (object.kernel.as_ref()).filter(|kernel| kernel.btf.has_all_modules())?;
    let is_lacking = |&pc: &Pc| match object.slot(pc).link {
        Link::Resolved(_, root) => root == 0,
        Link::Kernel(index) => object.externals[index as usize].found == Found::No,
        _ => false,
    };
    let sentence = "no modules are loaded but those in the folder";
    (code.iter().any(is_lacking)).then(|| Assumption::Stated(sentence.to_owned()))
}

pub(crate) fn describe(
    object: &Object,
    assumed: &BTreeSet<Assumption>,
    dead: usize,
    instructions: usize,
) -> Vec<String> {
    let (mut names, mut sentences) = (Vec::new(), Vec::new());
    let mut lists = LISTS.map(|start| (start, Vec::new()));
    for assumption in assumed {
        match assumption {
            &Assumption::Constant { section, offset } => {
                let data = object.section(section);
                let name = data
                    .variable_at(offset)
                    .map_or(&data.name, |variable| &variable.name);
                if names.last() != Some(&name) {
                    names.push(name);
                }
            }
            Assumption::Stated(sentence) => sentences.push(sentence.clone()),
            Assumption::Field(path, spelled) => {
                lists[0].1.push(format!("`{path}` has type `{spelled}`"))
            }
            Assumption::Layout(name) => lists[1].1.push(format!("`{name}`")),
            Assumption::Prototype(name) => lists[2].1.push(format!("`{name}`")),
            Assumption::Unlisted(name) => lists[3].1.push(format!("`{name}`")),
        }
    }
    let filled = lists.iter().filter(|(_, items)| !items.is_empty());
    sentences.extend(filled.map(|(start, items)| format!("{start} {}", items.join(", "))));
    if !names.is_empty() {
        let first = names.iter().take(MOST_NAMES);
        let mut listed: Vec<_> = first.map(|name| format!("`{name}`")).collect();
        if names.len() > MOST_NAMES {
            listed.push(format!("and {} more", names.len() - MOST_NAMES));
        }
        let listed = listed.join(", ");
        let mut sentence = format!("the loader does not change the constants {listed}");
        if dead > 0 {
            sentence += &format!(
                "; their values make {dead} of {instructions} instructions dead, which --set NAME=any brings back"
            );
        }
        sentences.insert(0, sentence);
    }
    sentences
}
