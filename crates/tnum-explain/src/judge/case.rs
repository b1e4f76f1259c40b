//! One replayed path, and the solver that answers questions about it.

use std::time::Duration;

use rustc_hash::FxHashMap;
use tnum_model::graph::Node;
use tnum_model::isa::{Instruction, Reg};
use tnum_model::number::Scalar;
use tnum_solver::{Deadline, Term};

use super::answer::{Answer, Question, Ruling};
use super::prover::{GaveUp, Prover};
use crate::log::{Kind, Path, Step, kernel_view};
use crate::replay::{self, Access, Action, Condition, Halt, Record, Settings};
use crate::report::Method;

/// The time for making a verdict clearer, once there is one.
pub(super) const EXPLAINING: Duration = Duration::from_secs(2);

pub(super) struct Case<'a> {
    pub(super) path: &'a Path,
    pub(super) question: Question,
    pub(super) record: Record,
    pub(super) prover: Prover,
    /// The exact bounds found so far, by node and number of facts about it.
    actual: FxHashMap<(Node, usize), Scalar>,
}

/// The access, and the bytes that it must stay within.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) access: Access,
    pub(super) kind: Kind,
    /// The least offset that is inside.
    pub(super) low: i64,
    pub(super) object_size: Node,
    /// 1 where the access leaves the object.
    pub(super) is_outside: Node,
}

/// The bytes that an access can touch.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub(super) offset: Scalar,
    pub(super) size: Scalar,
    /// The greatest offset plus size.
    pub(super) end: i64,
}

impl Goal {
    pub(super) fn is_in_packet(self) -> bool {
        self.kind.is_of_packet()
    }
}

/// The `deadline` ends the `time_limit` that the user gave.
pub(super) fn answer(
    path: &Path,
    question: Question,
    settings: Settings,
    deadline: Deadline,
    time_limit: Duration,
) -> Answer {
    let complaint = match question {
        Question::Bounds(complaint) => Some(complaint),
        Question::Reached { .. } => None,
    };
    // The limit is the solver's, so the replay does not count.
    let remaining = deadline.remaining();
    let (record, access) = replay::replay(path, complaint, settings);
    let deadline = Deadline::after(remaining);
    let answer = Term::scope(|| {
        let mut case = Case {
            path,
            question,
            prover: Prover::new(record.graph.clone(), deadline),
            record,
            actual: FxHashMap::default(),
        };
        let last = case.last_position();
        let otherwise = match (access, complaint) {
            (Ok(Some(access)), Some(complaint)) if case.record.dead_branch.is_none() => {
                return case.decide(access, complaint);
            }
            (Err(Halt::Gap(position)), _) => return Ok(case.contradiction(position)),
            (Err(Halt::Contradiction(position)), _) => case.contradiction(position),
            (Err(Halt::Missing(what)), _) => Answer::Incomplete(what),
            (Err(Halt::PointerSubtracted), _) => Answer::Decided(Ruling::pointer_subtracted()),
            (Err(Halt::Mismatch), _) if case.record.dead_branch.is_none() => {
                let reason = "the kernel's message does not fit the last instruction, so \
                     lines may be missing";
                return Ok(Answer::Undecided(reason.into()));
            }
            (Err(Halt::TooLarge), _) if case.record.dead_branch.is_none() => {
                return Err(GaveUp::Size);
            }
            _ => case.contradiction(last),
        };
        case.dead_or(otherwise)
    });
    answer.unwrap_or_else(|gave_up| {
        Answer::Undecided(match gave_up {
            GaveUp::Time => format!(
                "the solver found no answer in {} s, which --timeout raises",
                time_limit.as_secs_f64()
            ),
            GaveUp::Size => "the path is too large for the solver".into(),
        })
    })
}

impl<'a> Case<'a> {
    pub(super) fn step(&self, position: usize) -> &'a Step {
        &self.path.steps[position]
    }

    pub(super) fn last_position(&self) -> usize {
        self.path.steps.len() - 1
    }

    pub(super) fn last_step(&self) -> &'a Step {
        self.step(self.last_position())
    }

    /// The value of a node that is constant whatever the facts.
    pub(super) fn constant(&self, node: Node) -> Option<u64> {
        self.record.graph.as_constant(node)
    }

    /// The terms of the facts that bear on a node.
    pub(super) fn facts_about(&mut self, node: Node) -> Result<Vec<Term>, GaveUp> {
        let about = self.record.facts_about(node);
        self.prover.facts(&self.record, about)
    }

    /// What proves that the facts make a node 0, unless they do not.
    pub(super) fn prove_false(&mut self, node: Node) -> Result<Option<Method>, GaveUp> {
        if !self.record.known(node).contains(1) {
            return Ok(Some(Method::Scalar));
        }
        let facts = self.facts_about(node)?;
        let is_true = self.prover.condition(&Condition::Is(node, true))?;
        let example = self.prover.solve(&facts, &[is_true])?;
        Ok(example.is_none().then_some(Method::Solver))
    }

    pub(super) fn contradiction(&self, position: usize) -> Answer {
        let step @ Step { index, line, .. } = self.step(position);
        let or_dead = match step.instruction {
            Instruction::Branch { .. } => ", or the kernel follows a branch that is never taken",
            _ => "",
        };
        Answer::Undecided(format!(
            "the kernel's state at instruction {index} (line {line}) does not follow from the \
             instructions before it, so lines may be missing or changed{or_dead}"
        ))
    }

    /// What the kernel knows of a register at the rejected instruction.
    pub(super) fn kernel_scalar(&self, register: Reg) -> Option<Scalar> {
        kernel_view(&self.path.steps, register)?.scalar()
    }

    pub(super) fn kernel_offset(&self, access: Access) -> Option<Scalar> {
        let pointer = self
            .kernel_scalar(access.register)
            .filter(|_| access.action != Action::Points);
        Some(pointer? + Scalar::constant(access.displacement as u64))
    }

    /// The offset as the kernel knows it, or as we do where the log does not show that.
    pub(super) fn assumed_offset(&self, access: Access) -> Scalar {
        let ours = self.record.known(access.offset);
        self.kernel_offset(access).unwrap_or(ours)
    }

    /// What the kernel knows of the size, if that is in a register.
    pub(super) fn kernel_size(&self, access: Access) -> Option<Scalar> {
        self.kernel_scalar(access.size_register?.0)
    }

    /// What a node can be on the whole path.
    pub(super) fn actual(&mut self, node: Node) -> Scalar {
        self.actual_from(node, self.record.facts.len())
    }

    /// What a node can be under the first `facts` facts: exactly, if there is time.
    pub(super) fn actual_from(&mut self, node: Node, facts: usize) -> Scalar {
        let (record, prover) = (&self.record, &mut self.prover);
        let mut outer = match facts == record.facts.len() {
            true => record.known(node),
            false => record.graph.range(node).whole(),
        };
        if outer.as_constant().is_some() || prover.is_out_of_time() {
            return outer;
        }
        let mut about = record.facts_about(node);
        if about.last().is_none_or(|&last| last < facts) {
            outer = record.known(node);
        }
        about.retain(|&fact| fact < facts);
        let key = (node, about.len());
        let mut exact = || {
            let given = prover.facts(record, about.clone()).ok()?;
            let term = prover.term(node).ok()?;
            prover.exact(&given, term, outer).ok()?
        };
        let entry = self.actual.entry(key);
        *entry.or_insert_with(|| exact().unwrap_or(outer))
    }
}
