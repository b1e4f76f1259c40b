//! Says what a verdict takes for granted.

use std::collections::BTreeSet;

use tnum_solver::Deadline;

use crate::analysis::flow::analyze;
use crate::analysis::outcome::{Assumption, Outcome, Pass};
use crate::object::contents::Object;
use crate::region::Entry;

/// The most constants that are named.
const MOST_NAMES: usize = 8;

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

pub(crate) fn describe(
    object: &Object,
    assumed: &BTreeSet<Assumption>,
    dead: usize,
    instructions: usize,
) -> Vec<String> {
    let (mut names, mut sentences) = (Vec::new(), Vec::new());
    for assumption in assumed {
        sentences.push(match *assumption {
            Assumption::Constant { section, offset } => {
                let data = object.section(section);
                let name = data.variable_at(offset).map_or(&data.name, |variable| &variable.name);
                if names.last() != Some(&name) {
                    names.push(name);
                }
                continue;
            }
            Assumption::FieldsAsCompiled => "fields of the context, the packet and maps that have CO-RE relocations lie where the compiler put them; --btf checks one kernel's layout",
            Assumption::KernelReadsAreGuarded => "what it reads through, or gives to helpers, as a kernel structure has that type in the kernel's BTF",
            Assumption::ContextIsLargeEnough => "the program is attached to something with the arguments or fields that it reads, which the kernel checks",
        }.to_owned());
    }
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
