//! Decides whether the rejected access can leave its object.

use tnum::Relation;
use tnum_model::graph::Node;
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Op, STACK_SIZE};
use tnum_model::number::{Scalar, signed_range};

use super::answer::{Answer, Ruling};
use super::case::{Case, Goal};
use super::prover::GaveUp;
use super::search::Found;
use crate::log::{Complaint, Kind};
use crate::replay::{Access, Action};
use crate::report::Method;

impl Case<'_> {
    pub(super) fn decide(
        &mut self,
        access: Access,
        complaint: Complaint,
    ) -> Result<Answer, GaveUp> {
        let region = &self.record.regions[access.region.index()];
        let (kind, Some(object_size)) = (region.kind, region.size) else {
            let register = access.register;
            return self.dead_or(Answer::Incomplete(format!(
                "the log does not give the size of what r{register} points to"
            )));
        };
        let low = if kind == Kind::Stack { -STACK_SIZE } else { 0 };
        let goal = Goal {
            access,
            kind,
            low,
            object_size,
            is_outside: self.is_outside(access, low, object_size),
        };
        let Some(mut method) = self.prove_false(goal.is_outside)? else {
            return self.refute(goal, complaint);
        };
        let mut claim = goal.is_outside;
        let saw_it_inside = self.kernel_saw_it_inside(goal);
        // Where the line with `size=0` is cut off, an empty access is all that is left to object to.
        let is_cut = access.size_register.is_some() && complaint.access_size.is_none();
        if complaint.forbids_zero_size || (is_cut && saw_it_inside && kind != Kind::Stack) {
            let is_empty = self.record.builder.compare_to(access.size, Relation::Eq, 0);
            match self.prove_false(is_empty)? {
                None => {
                    let limit = complaint.size_limit.map(|limit| limit as i64);
                    let greatest = self.room_for_size(goal).or(limit);
                    return self.dead_or(Answer::Decided(Ruling::empty_access(greatest)));
                }
                Some(Method::Solver) => method = Method::Solver,
                Some(Method::Scalar) => {}
            }
            claim = self.record.builder.apply(Op::Or, claim, is_empty);
        } else if kind == Kind::Stack && saw_it_inside {
            return self.dead_or(Answer::Decided(Ruling::unwritten_stack()));
        } else if saw_it_inside && self.kernel_saw_fixed_bytes(access) {
            let reason = "by the kernel's own state the last instruction is in bounds, so \
                 the one that it rejected may be missing";
            return Ok(Answer::Undecided(reason.into()));
        }
        let facts = self.facts_about(claim);
        // A proof from facts that cannot hold together would say nothing about the access.
        match facts.and_then(|facts| self.prover.solve(&facts, &[])) {
            Ok(None) => self.dead_or(self.contradiction(self.last_position())),
            _ => Ok(Answer::Decided(self.safe(goal, claim, method))),
        }
    }

    fn is_outside(&mut self, access: Access, low: i64, object_size: Node) -> Node {
        let builder = &mut self.record.builder;
        let start = builder.apply_constant(Op::Sub, access.offset, low as u64);
        let is_inside = builder.fits(start, access.size, object_size);
        let is_empty = builder.compare_to(access.size, Relation::Eq, 0);
        let is_safe = builder.or(is_inside, is_empty);
        builder.graph.not(is_safe)
    }

    /// Whether the kernel's own bounds keep the access inside an object of fixed size.
    fn kernel_saw_it_inside(&self, goal: Goal) -> bool {
        let Access { offset, size, .. } = goal.access;
        let constant = |node| self.constant(node).map(Into::into);
        let size = self.kernel_size(goal.access).or(constant(size));
        let offset = self.kernel_offset(goal.access).or(constant(offset));
        let Some(object_size) = self.constant(goal.object_size) else {
            return false;
        };
        offset.zip(size).is_some_and(|(offset, size)| {
            let (least, greatest) = signed_range(offset);
            let end = i128::from(greatest) + i128::from(size.greatest());
            let fits = end <= i128::from(goal.low) + i128::from(object_size);
            goal.access.action != Action::Points && least >= goal.low && fits
        })
    }

    fn kernel_saw_fixed_bytes(&self, access: Access) -> bool {
        let offset = self.kernel_offset(access).and_then(Scalar::as_constant);
        offset.is_some() && access.size_register.is_none()
    }

    /// The facts allow the access to be outside. Looks for inputs that really take it there.
    fn refute(&mut self, mut goal: Goal, complaint: Complaint) -> Result<Answer, GaveUp> {
        // Packet pointers are formed first, and checked against the end afterwards. Only one that
        // lies before the start, or always beyond any packet, is wrong in itself.
        let is_absurd = self.record.known(goal.access.offset).least() > u32::MAX.into();
        if goal.access.action == Action::Points && goal.is_in_packet() && !is_absurd {
            let builder = &mut self.record.builder;
            goal.is_outside = builder.compare_to(goal.access.offset, Relation::Slt, 0);
            if self.prove_false(goal.is_outside)?.is_some() {
                let reason = "the pointer may pass the end of the packet, but a check after \
                     this instruction would not be in the log";
                return self.dead_or(Answer::Undecided(reason.into()));
            }
        }
        match self.search(goal, complaint)? {
            Found::Inputs(example) => Ok(self.out_of_bounds(goal, &example)),
            Found::DeadPath => self.dead_or(self.contradiction(self.last_position())),
            Found::OnlyAgainst(expectation) => {
                self.dead_or(Answer::Conditional(self.doubt(expectation)))
            }
        }
    }
}
