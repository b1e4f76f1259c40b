//! Finds where the kernel lost the fact that makes an access safe.
//!
//! The values that flow into the access are tried from the earliest. The culprit is the first
//! whose true bounds would carry the proof while the kernel's do not. The loss is at the
//! instruction that computed it, if the kernel was already behind there, and otherwise at the
//! branch that narrowed it. Where no single value will do, the proof needs a relation between
//! values, and the loss is at the branch that establishes it.

use std::collections::BTreeSet;

use tnum_model::graph::Node;
use tnum_model::isa::{Alu, Instruction};
use tnum_model::number::{Scalar, is_within, signed_range};
use tnum_solver::Term;

use super::case::{Case, Goal, Reach};
use super::prover::GaveUp;
use crate::log::{MAX_PACKET_OFFSET, Step, kernel_view};
use crate::replay::{Condition, Use};
use crate::report::{Loss, Place};
use crate::words;

/// How many of the last values that flow into an access are looked at.
const LONGEST_CHAIN: usize = 64;
/// How many steps after its use a description of a value is looked for.
const LOOK_AHEAD: usize = 8;

impl Case<'_> {
    pub(super) fn find_loss(&mut self, goal: Goal, claim: Node, reach: Reach) -> Loss {
        if !goal.is_in_packet() || goal.access.size_register.is_some() {
            for used in self.chain() {
                match self.loss_of(used, claim) {
                    Ok(Some(loss)) => return loss,
                    Ok(None) => {}
                    Err(_) => break,
                }
            }
        }
        let fails = self.prover.condition(&Condition::Is(claim, true));
        let branch = fails.and_then(|fails| self.branch_that_refutes(claim, fails));
        let position = branch.ok().flatten().unwrap_or(self.last_position());
        match goal.is_in_packet() {
            true => self.lost_packet_check(goal, position, reach),
            false => self.lost_relation(goal, position, reach),
        }
    }

    /// The values that flow into the last step, the earliest first.
    pub(super) fn chain(&self) -> Vec<Use> {
        let mut pending = BTreeSet::from([self.last_position()]);
        let mut chain = Vec::new();
        while let Some(position) = pending.pop_last().filter(|_| chain.len() < LONGEST_CHAIN) {
            for used in self.uses_at(position) {
                pending.extend(used.writer().filter(|&at| at < position));
                chain.push(*used);
            }
        }
        chain.reverse();
        chain
    }

    pub(super) fn uses_at(&self, position: usize) -> &[Use] {
        let uses = &self.record.uses;
        let first = uses.partition_point(|used| used.position < position);
        &uses[first..uses.partition_point(|used| used.position <= position)]
    }

    /// What the kernel knows of a value as it is used.
    pub(super) fn kernel_at(&self, used: Use) -> Option<Scalar> {
        let (steps, register) = (&self.path.steps, used.register?);
        // Old kernels print a state only now and then, so the next one may be the first to tell.
        let later = || {
            let keeps_it = |step: &Step| {
                !step.may_change(register)
                    && !matches!(step.instruction, Instruction::Branch { .. })
            };
            let pairs = steps[used.position..].windows(2).take(LOOK_AHEAD);
            let mut unchanged = pairs.take_while(|pair| keeps_it(&pair[0]));
            unchanged.find_map(|pair| {
                let after = pair[0].after.register(register);
                after.or(pair[1].before.register(register))
            })
        };
        kernel_view(&steps[..=used.position], register)
            .or_else(later)?
            .scalar()
    }

    /// The number of facts from the steps before `position`.
    pub(super) fn facts_before(&self, position: usize) -> usize {
        let facts = &self.record.facts;
        facts.partition_point(|fact| fact.position < position)
    }

    fn loss_of(&mut self, used: Use, claim: Node) -> Result<Option<Loss>, GaveUp> {
        let (Some(register), Some(kernel)) = (used.register, self.kernel_at(used)) else {
            return Ok(None);
        };
        // A constant has been folded into what uses it, so it cannot be swapped for its bounds.
        let is_constant = self.constant(used.node).is_some();
        if kernel.as_constant().is_some()
            || (!is_constant && self.carries_proof(used.node, kernel, claim)?)
        {
            return Ok(None);
        }
        let actual = self.actual_from(used.node, self.facts_before(used.position));
        if kernel.is_subset(actual)
            || !(is_constant || self.carries_proof(used.node, actual, claim)?)
        {
            return Ok(None);
        }

        let written = used.writer();
        if let Some(written) = written.filter(|&at| !self.is_faithful_fill(at, used.node, kernel)) {
            let step = self.step(written);
            let shown = step.after.register(register);
            let kernel = shown.and_then(|shown| shown.scalar()).unwrap_or(kernel);
            let at_first = self.actual_from(used.node, self.facts_before(written + 1));
            if !kernel.is_subset(at_first)
                && (at_first == actual || self.carries_proof(used.node, at_first, claim)?)
            {
                let cause = |_: &str| cause_in(step.instruction).into();
                return Ok(Some(self.loss(written, cause, used, kernel, at_first)));
            }
        }
        let is_outside = !is_within(self.prover.term(used.node)?, actual.into());
        let branch = self.branch_that_refutes(used.node, is_outside)?;
        let cause = |subject: &str| {
            format!("this branch also bounds {subject}, which the kernel does not work out")
        };
        Ok(branch.map(|branch| self.loss(branch, cause, used, kernel, actual)))
    }

    /// Whether the step loads a spilled value, of which the kernel recalls all that it knew.
    fn is_faithful_fill(&self, position: usize, loaded: Node, kernel: Scalar) -> bool {
        let is_source = |slot: &&Use| slot.register.is_none() && slot.node == loaded;
        let when_spilled = || {
            let slot = self.uses_at(position).iter().find(is_source)?;
            self.kernel_at(*self.uses_at(slot.writer()?).first()?)
        };
        when_spilled().is_some_and(|then| kernel.is_subset(then))
    }

    /// Whether the claim would hold if nothing but `bounds` were known of a node.
    fn carries_proof(&mut self, node: Node, bounds: Scalar, claim: Node) -> Result<bool, GaveUp> {
        let stand_in = Term::fresh("bounded", 64);
        let fails = self.prover.term_with(claim, node, stand_in)?.bit(0);
        let facts = self.facts_about(claim)?;
        let asked = [is_within(stand_in, bounds.into()), fails];
        Ok(self.prover.solve(&facts, &asked)?.is_none())
    }

    /// The position of the branch after which `statement`, which is about `node`, cannot hold.
    fn branch_that_refutes(
        &mut self,
        node: Node,
        statement: Term,
    ) -> Result<Option<usize>, GaveUp> {
        let about = self.record.facts_about(node);
        let terms = self.prover.facts(&self.record, about.iter().copied())?;
        let last = self.prover.needed(&[statement], &terms)?.checked_sub(1);
        let position = last.map(|last| self.record.facts[about[last]].position);
        Ok(position.filter(|&at| matches!(self.step(at).instruction, Instruction::Branch { .. })))
    }

    fn loss(
        &self,
        position: usize,
        cause: impl Fn(&str) -> String,
        used: Use,
        kernel: Scalar,
        actual: Scalar,
    ) -> Loss {
        let register = used.register.unwrap_or_default();
        let is_low_half =
            actual.tnum().mask() >> 32 == u64::from(u32::MAX) && actual.tnum().mask() != u64::MAX;
        let (subject, bits) = match (used.is_pointer, is_low_half) {
            (true, _) => (format!("the offset of r{register}"), 64),
            (false, true) => (format!("the low half of r{register}"), 32),
            (false, false) => (format!("r{register}"), 64),
        };
        Loss {
            at: Place::of(self.step(position)),
            cause: cause(&subject),
            subject,
            kernel: words::scalar(kernel.zero_extend(bits)),
            actual: words::scalar(actual.zero_extend(bits)),
        }
    }

    fn lost_relation(&self, goal: Goal, position: usize, reach: Reach) -> Loss {
        let size = match goal.access.size_register {
            Some((register, _)) => self.kernel_scalar(register),
            None => Some(reach.size),
        };
        if let (Some((register, _)), Some(_)) =
            (goal.access.size_register, reach.offset.as_constant())
        {
            return Loss {
                at: Place::of(self.step(position)),
                cause: format!(
                    "this bounds the size, which the kernel does not work out for r{register}"
                ),
                subject: "the size".into(),
                kernel: size.map_or("not shown in the log".into(), words::scalar),
                actual: words::scalar(reach.size),
            };
        }
        let bounds = self.kernel_offset(goal.access).zip(size);
        let kernel = bounds.map(|(offset, size)| {
            let end = i128::from(signed_range(offset).1) + i128::from(size.greatest());
            let (offset, size) = (words::range(offset), words::range(size));
            format!("up to {end}, from offset {offset} and size {size}")
        });
        let cause = match position == self.last_position() {
            true => {
                "the kernel bounds each value on its own, and misses how they depend on each other"
            }
            false => "this branch relates values, and the kernel bounds each of them on its own",
        };
        Loss {
            at: Place::of(self.step(position)),
            cause: cause.into(),
            subject: "offset + size".into(),
            kernel: kernel
                .unwrap_or("not within the object; the log does not show its bounds".into()),
            actual: format!("up to {}", reach.end),
        }
    }

    fn lost_packet_check(&self, goal: Goal, position: usize, reach: Reach) -> Loss {
        let register = goal.access.register;
        let view = kernel_view(&self.path.steps, register);
        let is_branch = matches!(self.step(position).instruction, Instruction::Branch { .. });
        let cause = match self.is_beyond_checks(goal, reach) {
            _ if !is_branch => "the packet is long enough here, but the kernel counts only checks \
                against its end"
                .into(),
            true => format!(
                "this check covers the access, but the kernel ignores it, since the checked \
                 offset may lie outside 0..={MAX_PACKET_OFFSET}"
            ),
            false => format!(
                "after this branch the packet is long enough, but the kernel does not apply \
                 that to r{register}"
            ),
        };
        let needed = match reach.size.as_constant() {
            Some(size) => {
                words::byte_count(i128::from(size) + i128::from(goal.access.displacement))
            }
            None => "all that is accessed".into(),
        };
        Loss {
            at: Place::of(self.step(position)),
            cause,
            subject: format!("r{register}"),
            kernel: view.map_or("not checked far enough".into(), |view| {
                let offset = view.scalar().map_or("unknown".into(), words::range);
                let checked = view.checked;
                format!("offset {offset}, with a checked range of r={checked}")
            }),
            actual: format!("the {} holds {needed} from there", words::noun(goal.kind)),
        }
    }
}

fn cause_in(instruction: Instruction) -> &'static str {
    match instruction {
        Instruction::Load { .. } | Instruction::Atomic { .. } => {
            "the kernel does not recall what was stored here"
        }
        Instruction::Alu { op, .. } => match op {
            Alu::Udiv | Alu::Sdiv | Alu::Urem | Alu::Srem => {
                "the kernel loses bounds in this division"
            }
            Alu::Shl | Alu::Lshr | Alu::Ashr => "the kernel loses bounds in this shift",
            Alu::Swap(_) | Alu::Truncate(_) => {
                "the kernel loses bounds in this change of byte order"
            }
            Alu::Mul => "the kernel loses known bits or bounds in this multiplication",
            Alu::Add | Alu::Sub => {
                "the kernel allows for results that these operands never give together"
            }
            _ => "the kernel loses bounds in this operation",
        },
        _ if instruction.is_call() => {
            "the kernel does not know the range of what this call provides"
        }
        _ => "the kernel knows less of this result than is true",
    }
}
