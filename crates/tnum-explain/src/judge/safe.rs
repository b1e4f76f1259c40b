//! Puts a proof into words.

use tnum_model::graph::Node;
use tnum_model::isa::Op;
use tnum_model::isa::semantics::Domain;
use tnum_model::number::signed_range;

use super::answer::{Ruling, THIS_PATH_ONLY};
use super::case::{Case, EXPLAINING, Goal, Reach};
use crate::log::Start;
use crate::replay::{Access, Action};
use crate::report::{Method, Proof, Suggestion, Verdict};
use crate::words;

impl Case<'_> {
    /// `claim` is the node that was proved to be 0.
    pub(super) fn safe(&mut self, goal: Goal, claim: Node, method: Method) -> Ruling {
        self.prover.hurry(EXPLAINING);
        let access = goal.access;
        let size = self.actual(access.size);
        // Against a length that varies, the exact range of an offset tells little and costs much.
        let offset = match goal.is_in_packet() && access.action != Action::Points {
            true => self.record.known(access.offset),
            false => self.actual(access.offset),
        };
        let builder = &mut self.record.builder;
        let end = builder.apply(Op::Add, access.offset, access.size);
        let end = match offset.as_constant().or(size.as_constant()) {
            None if !goal.is_in_packet() => self.actual(end),
            _ => offset + size,
        };
        let (_, end) = signed_range(end);
        let reach = Reach { offset, size, end };
        let object_size = self.constant(goal.object_size);
        let object = words::object(goal.kind, object_size);
        let verb = if access.action == Action::Points {
            "points"
        } else {
            "stays"
        };
        let first = signed_range(offset).0.max(goal.low);
        let effect = match object_size.map(|size| reach.end.min(goal.low + size as i64)) {
            Some(end) if first < end => {
                let bytes = words::bytes(goal.kind, first, end.abs_diff(first));
                format!("{verb} within {bytes} of {object}")
            }
            _ => format!("{verb} within {object}"),
        };
        let index = self.last_step().index;
        let advice = self.suggest(goal, reach);
        let proof = Proof {
            summary: format!("on this path, instruction {index} {effect}"),
            effect,
            method,
            suggestion: Suggestion::of(&advice),
            loss: self.find_loss(goal, claim, reach),
            notes: self.notes(access),
        };
        Ruling::with_advice(Verdict::SafeOnPath(Box::new(proof)), advice)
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
        notes.extend(self.reliance());
        notes.push(THIS_PATH_ONLY.into());
        notes
    }

    /// What any proof about this path takes from the kernel unchecked.
    pub(super) fn reliance(&self) -> Option<String> {
        if self.path.start != Start::Entry {
            let line = self.step(0).line;
            return Some(format!(
                "the proof takes the kernel's word for what happened before line {line}"
            ));
        }
        let has_callback = self.path.steps.iter().any(|step| step.calls_back());
        has_callback.then(|| {
            "the proof takes the kernel's word for any pointer on the stack \
             that a callback can reach"
                .into()
        })
    }
}
