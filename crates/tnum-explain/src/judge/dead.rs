//! Finds the branches that no input can take together.
//!
//! A path may have several such sets. Some are detours: had the path gone the possible way, it
//! would have met the same complaint. We name the set that the rejected instruction depends on.

use tnum_model::isa::{Instruction, Test};

use super::answer::{Answer, Dead, Question};
use super::case::{Case, EXPLAINING};
use super::prover::GaveUp;
use super::trace;
use crate::log::{Step, kernel_view};
use crate::replay::Use;
use crate::report::{Clue, Loss, Method, Place};
use crate::words;

/// How many groups of facts the solver is given at once. Most are satisfiable, and tiny.
const GROUPS_AT_ONCE: usize = 32;
/// How many contradictions are looked for among the facts about one set of inputs.
const MOST_IN_GROUP: usize = 4;

#[derive(Default)]
struct Contradictions {
    /// Each has the positions of its branches, in order.
    of_branches: Vec<Vec<usize>>,
    /// The first position at which the kernel's word, and no branch, is what cannot hold.
    of_log: Option<usize>,
}

/// How the rejected instruction depends on a branch, from the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Bearing {
    /// The other way soon joins the path, and nothing in between matters.
    Detour,
    /// The path jumps, and the log does not show what it skips.
    Unseen,
    /// The other way leaves the path, or skips an instruction that feeds the rejected one.
    Direct,
}

impl Case<'_> {
    /// The answer that no input follows the path, if that is so.
    pub(super) fn dead_or(&mut self, otherwise: Answer) -> Result<Answer, GaveUp> {
        let by_ranges = self.record.dead_branch;
        if by_ranges.is_some() {
            self.prover.hurry(EXPLAINING);
        }
        let mut found = Contradictions::default();
        let search = self.find_contradictions(&mut found);
        let sets = &mut found.of_branches;
        if sets.is_empty() {
            sets.extend(by_ranges.map(|position| vec![position]));
        }
        let lasts = sets.iter().filter_map(|branches| branches.last().copied());
        let Some(first_impossible) = lasts.chain(by_ranges).min() else {
            return match (search, &otherwise) {
                (Err(gave_up), Answer::Undecided(_) | Answer::Incomplete(_))
                    if self.prover.is_out_of_time() =>
                {
                    Err(gave_up)
                }
                _ => Ok(otherwise),
            };
        };
        if let Some(position) = found.of_log.filter(|&position| position < first_impossible) {
            return Ok(self.contradiction(position));
        }
        let sources = self.sources();
        let rank = |branches: &&Vec<usize>| {
            let from_last = branches.iter().rev();
            let mut bearings = from_last.map(|&branch| self.bearing(branch, &sources));
            (bearings.next(), bearings.max(), branches.last().copied())
        };
        let branches = sets.iter().max_by_key(rank).map_or(&[][..], Vec::as_slice);
        let Some((&last, others)) = branches.split_last() else {
            return Ok(otherwise);
        };
        let mut notes = Vec::from_iter(self.reliance());
        if self.bearing(last, &sources) == Bearing::Detour {
            notes.push(
                "the rejected instruction does not seem to depend on that branch, so \
                 a path that inputs do follow may have the same fault"
                    .into(),
            );
        }
        let clues = others.iter().map(|&branch| self.earlier_branch(branch));
        Ok(Answer::Dead(Box::new(Dead {
            summary: self.summary(branches),
            method: by_ranges.map_or(Method::Solver, |_| Method::Scalar),
            loss: self.impossible_branch(last, others),
            clues: clues.collect(),
            notes,
            first_impossible,
        })))
    }

    fn find_contradictions(&mut self, found: &mut Contradictions) -> Result<(), GaveUp> {
        let mut groups = self.record.independent_facts();
        groups.retain(|group| group.iter().any(|&fact| self.record.facts[fact].is_branch));
        groups.sort_by_key(Vec::len);
        for batch in groups.chunks(GROUPS_AT_ONCE) {
            let terms = self.prover.facts(&self.record, batch.concat())?;
            if self.prover.solve(&terms, &[])?.is_none() {
                for group in batch {
                    self.find_in_group(group.clone(), found)?;
                }
            }
        }
        Ok(())
    }

    fn find_in_group(
        &mut self,
        mut group: Vec<usize>,
        found: &mut Contradictions,
    ) -> Result<(), GaveUp> {
        for _ in 0..MOST_IN_GROUP {
            let terms = self.prover.facts(&self.record, group.iter().copied())?;
            if self.prover.solve(&terms, &[])?.is_some() {
                break;
            }
            let last = self.prover.needed(&[], &terms)? - 1;
            let fact = |index: usize| self.record.facts[group[index]];
            if !fact(last).is_branch {
                let position = fact(last).position;
                found.of_log = Some(found.of_log.map_or(position, |other| other.min(position)));
                break;
            }
            found.of_branches.push(vec![fact(last).position]);
            self.prover.hurry(EXPLAINING);
            // Tries the branches from the latest, and keeps each that completes the contradiction.
            let (mut candidates, others): (Vec<_>, Vec<_>) =
                (0..last).rev().partition(|&index| fact(index).is_branch);
            let mut given: Vec<_> = others.iter().map(|&index| terms[index]).collect();
            given.push(terms[last]);
            let mut branches = Vec::new();
            loop {
                let candidate_terms: Vec<_> =
                    candidates.iter().map(|&index| terms[index]).collect();
                candidates.truncate(self.prover.needed(&given, &candidate_terms)?);
                let Some(needed) = candidates.pop() else {
                    break;
                };
                given.push(terms[needed]);
                branches.push(fact(needed).position);
            }
            if let Some(set) = found.of_branches.last_mut() {
                set.splice(0..0, branches);
                set.dedup();
            }
            group.remove(last);
        }
        Ok(())
    }

    /// The positions of the steps that compute what the rejected instruction uses.
    fn sources(&self) -> Vec<usize> {
        match self.question {
            Question::Reached { source } => (0..self.path.steps.len())
                .filter(|&position| Some(self.step(position).line) == source)
                .collect(),
            Question::Bounds(_) => self.chain().iter().filter_map(Use::writer).collect(),
        }
    }

    fn bearing(&self, position: usize, sources: &[usize]) -> Bearing {
        let branch = self.step(position);
        let later = &self.path.steps[position + 1..];
        let is_target = |step: &Step| Some(step.index) == branch.target();
        let skips_source = |count| {
            let skipped = position + 1..=position + count;
            sources.iter().any(|source| skipped.contains(source))
        };
        match later.iter().position(is_target) {
            _ if branch.enters_function() => Bearing::Direct,
            _ if branch.jumped => Bearing::Unseen,
            Some(count) if !skips_source(count) => Bearing::Detour,
            _ => Bearing::Direct,
        }
    }

    fn summary(&self, branches: &[usize]) -> String {
        let index = |&branch| self.step(branch).index.to_string();
        let indices: Vec<_> = branches.iter().map(index).collect();
        let why = match &indices[..] {
            [only] => format!("the branch at {only} never goes this way"),
            _ => format!(
                "the branches at {} contradict each other",
                words::list(&indices)
            ),
        };
        let last = self.last_step().index;
        format!("no input follows this path to instruction {last}: {why}")
    }

    fn earlier_branch(&self, position: usize) -> Clue {
        let branch = self.step(position);
        Clue {
            title: format!("the path has passed the branch at {}", branch.index),
            at: Place::of(branch),
            label: format!("from here on, {}", requirement(branch)),
        }
    }

    fn impossible_branch(&self, position: usize, others: &[usize]) -> Loss {
        let branch = self.step(position);
        let tested = match branch.instruction {
            Instruction::Branch { test, .. } => {
                kernel_view(&self.path.steps[..=position], test.lhs).map(|view| {
                    format!(", with r{} as {}", test.lhs, trace::kernel_knowledge(&view))
                })
            }
            _ => None,
        };
        let by = match others.len() {
            0 => "the instructions before it rule",
            1 => "the earlier branch rules",
            _ => "the earlier branches rule",
        };
        let how_often = if branch.jumped { "never" } else { "always" };
        Loss {
            at: Place::of(branch),
            cause: format!("the path needs {}, which {by} out", requirement(branch)),
            subject: "the condition".into(),
            kernel: format!("true or false{}", tested.unwrap_or_default()),
            actual: format!("{how_often} true"),
        }
    }
}

/// What holds where the path leaves a branch as it does.
fn requirement(branch: &Step) -> String {
    match branch.instruction {
        Instruction::Branch { test, .. } if branch.jumped => format!("`{test}`"),
        Instruction::Branch { test, .. } if test.relation == tnum::Relation::AnyBit => {
            format!("`({test}) == 0`")
        }
        Instruction::Branch { test, .. } => {
            let relation = test.relation.negated();
            format!("`{}`", Test { relation, ..test })
        }
        _ => "the helper to run this round of its callback".into(),
    }
}
