//! Puts a proof into words.

use std::time::Duration;

use super::{Case, Goal, trace, words};
use crate::graph::Node;
use crate::isa::Op;
use crate::isa::semantics::Domain;
use crate::isa::{Instruction, Reg};
use crate::log::{Start, kernel_view};
use crate::number::{Scalar, signed_range};
use crate::replay::{Access, Action};
use crate::report::{Loss, Method, Place, Proof, Suggestion, Verdict};

/// The time for exact ranges, once there is a proof. After it the scalars' ranges are shown.
const EXPLAINING: Duration = Duration::from_secs(2);

const THIS_PATH_ONLY: &str =
    "this covers one path; the verifier stops at its first complaint, and may have others";

/// The bytes that an access can touch.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub(super) offset: Scalar,
    pub(super) size: Scalar,
    /// The greatest offset plus size.
    pub(super) end: i64,
}

impl Case<'_> {
    /// `claim` is the node that was proved to be 0.
    pub(super) fn safe(&mut self, goal: Goal, claim: Node, method: Method) -> Verdict {
        self.prover.hurry(EXPLAINING);
        let access = goal.access;
        let size = self.actual(access.size);
        // Against a length that varies, the exact range of an offset tells little and costs much.
        let offset = match goal.is_in_packet() && access.action != Action::Points {
            true => self.record.graph.known(access.offset),
            false => self.actual(access.offset),
        };
        let end = self.record.graph.apply(Op::Add, access.offset, access.size);
        let end = match offset.as_constant().or(size.as_constant()) {
            None if !goal.is_in_packet() => self.actual(end),
            _ => offset + size,
        };
        let reach = Reach {
            offset,
            size,
            end: signed_range(end).1,
        };
        let object_size = self.record.graph.as_constant(goal.object_size);
        let object = words::object(goal.kind, object_size);
        let verb = if access.action == Action::Points {
            "points"
        } else {
            "stays"
        };
        let first = signed_range(offset).0.max(goal.low);
        let effect = match object_size.map(|size| reach.end.min(goal.low + size as i64)) {
            Some(end) if first < end => {
                let bytes = words::bytes(goal.kind, first.into(), (end - 1).into());
                format!("{verb} within {bytes} of {object}")
            }
            _ => format!("{verb} within {object}"),
        };
        let index = self.step(self.last_position()).index;
        Verdict::SafeOnPath(Box::new(Proof {
            summary: format!("on this path, instruction {index} {effect}"),
            effect,
            method,
            suggestion: self.suggest(goal, reach),
            loss: self.find_loss(goal, claim, reach),
            notes: self.notes(access),
        }))
    }

    fn notes(&self, access: Access) -> Vec<String> {
        let mut notes = Vec::new();
        if access.action == Action::Points {
            notes.push(words::STOPPED_AT_ARITHMETIC.into());
        }
        if let Some((register, 32)) = access.size_register
            && (self.kernel_scalar(register)).is_none_or(|size| size.greatest() > u32::MAX.into())
        {
            notes.push(format!(
                "the helper takes a 32-bit size, so the upper half of r{register} is ignored"
            ));
        }
        if self.path.start != Start::Entry {
            let line = self.step(0).line;
            notes.push(format!(
                "the proof takes the kernel's word for what happened before line {line}"
            ));
        }
        notes.push(THIS_PATH_ONLY.into());
        notes
    }

    /// The verdict on a path whose branch at `position` cannot go as it does.
    pub(super) fn never_taken(&self, position: usize, method: Method) -> Verdict {
        let branch = self.step(position);
        let last = self.step(self.last_position()).index;
        let (way, actual) = match branch.jumped {
            true => ("is never taken", "never true"),
            false => ("is always taken", "always true"),
        };
        let tested = match branch.instruction {
            Instruction::Branch { test, .. } => {
                let view = kernel_view(&self.path.steps[..=position], test.lhs);
                view.map(|view| {
                    format!(", with r{} as {}", test.lhs, trace::kernel_knowledge(&view))
                })
            }
            _ => None,
        };
        Verdict::SafeOnPath(Box::new(Proof {
            summary: format!("no input follows this path to instruction {last}"),
            effect: "is not reached on this path".into(),
            method,
            loss: Loss {
                at: Place::of(branch),
                cause: format!(
                    "after the steps before it this branch {way}, but the kernel follows both ways"
                ),
                subject: "the condition".into(),
                kernel: format!("true or false{}", tested.unwrap_or_default()),
                actual: actual.into(),
            },
            suggestion: Suggestion {
                summary: format!(
                    "check the bounds right before instruction {last}, so that it does not rely on the branch at {}",
                    branch.index
                ),
                fixes: Vec::new(),
            },
            notes: vec![THIS_PATH_ONLY.into()],
        }))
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

    /// What a node can be on the whole path.
    pub(super) fn actual(&mut self, node: Node) -> Scalar {
        self.actual_from(node, self.record.graph.facts().len())
    }

    /// What a node can be under the first `facts` facts: exactly, if there is time.
    pub(super) fn actual_from(&mut self, node: Node, facts: usize) -> Scalar {
        let graph = &self.record.graph;
        let outer = graph.known_from(node, facts);
        if outer.as_constant().is_some() || self.prover.remaining().is_zero() {
            return outer;
        }
        let mut about = graph.facts_about(node);
        about.retain(|&fact| fact < facts);
        let key = (node, about.len());
        let prover = &mut self.prover;
        let mut exact = || {
            let (given, term) = (
                prover.facts(graph, about.clone()).ok()?,
                prover.term(graph, node).ok()?,
            );
            prover.exact(&given, term, outer).ok()?
        };
        *self
            .actual
            .entry(key)
            .or_insert_with(|| exact().unwrap_or(outer))
    }
}
