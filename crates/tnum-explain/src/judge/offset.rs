//! How the pointer of an access was put together, which decides what advice fits.

use tnum_model::advice::c;
use tnum_model::graph::Node;
use tnum_model::isa::{Alu, Instruction, Op, Operand, Width};
use tnum_model::number::{Scalar, signed_range};

use super::case::{Case, Goal};
use crate::replay::{Action, Use};

impl Case<'_> {
    /// The steps that the pointer passes through, from the last step backwards.
    fn pointer_steps(&self, from: usize) -> Vec<usize> {
        let writer = |&position: &usize| {
            let pointer = self.uses_at(position).iter().find(|used| used.is_pointer)?;
            Some(pointer.written? as usize).filter(|&written| written < position)
        };
        std::iter::successors(Some(from), writer).collect()
    }

    /// The numbers in registers that are added to the pointer.
    fn addends(&self, goal: Goal) -> Vec<Use> {
        let steps = self.pointer_steps(self.last_position());
        let sums = steps
            .into_iter()
            .skip(usize::from(goal.access.action != Action::Points));
        let uses = sums.flat_map(|position| self.uses_at(position));
        uses.filter(|used| !used.is_pointer).copied().collect()
    }

    /// Those of them that the kernel does not know exactly.
    pub(super) fn indices(&self, goal: Goal) -> Vec<Use> {
        let mut addends = self.addends(goal);
        addends.retain(|used| {
            let ours = self.constant(used.node);
            self.kernel_at(*used)
                .map_or(ours, Scalar::as_constant)
                .is_none()
        });
        addends
    }

    pub(super) fn is_added(&self, index: Use) -> bool {
        matches!(
            self.step(index.position).instruction,
            Instruction::Alu {
                op: Alu::Add,
                width: Width::W64,
                ..
            }
        )
    }

    /// Whether the access is in a loop that also moves the pointer by something other than one
    /// index. A limit on the index would then hold for one round only.
    pub(super) fn moves_each_round(&self, goal: Goal) -> bool {
        let (last, earlier) = (
            self.last_position(),
            &self.path.steps[..self.last_position()],
        );
        let Some(previous) = earlier
            .iter()
            .rposition(|step| step.index == self.step(last).index)
        else {
            return false;
        };
        let is_arithmetic = |position: &usize| {
            matches!(
                self.step(*position).instruction,
                Instruction::Alu {
                    op: Alu::Add | Alu::Sub,
                    ..
                }
            )
        };
        let (before, since): (Vec<_>, Vec<_>) = self
            .pointer_steps(last)
            .into_iter()
            .filter(is_arithmetic)
            .partition(|&at| at <= previous);
        let is_repeated = |&position: &usize| {
            before
                .iter()
                .any(|&other| self.step(other).index == self.step(position).index)
        };
        let indices = self.indices(goal);
        let has_fresh_index = indices.iter().any(|index| index.position > previous);
        let registers = self
            .addends(goal)
            .iter()
            .filter(|used| used.position > previous)
            .count();
        since.iter().any(is_repeated) || (!since.is_empty() && !has_fresh_index) || registers > 1
    }

    /// Whether the size is an argument that other paths may give other values.
    pub(super) fn size_varies(&self, goal: Goal) -> bool {
        let Some((register, _)) = goal.access.size_register else {
            return false;
        };
        let size = self
            .uses_at(self.last_position())
            .iter()
            .find(|used| used.register == Some(register));
        let Some(written) = size.and_then(|size| size.written).map(|at| at as usize) else {
            return true;
        };
        let is_literal = matches!(
            self.step(written).instruction,
            Instruction::Alu {
                op: Alu::Move,
                src: Operand::Immediate(_),
                ..
            }
        );
        // `if (size > limit) size = limit` sets a constant that a branch just before jumps over.
        let skips_it = |position: usize| {
            let rest = &self.path.steps[written + 1..];
            let branch = self.step(position);
            !branch.jumped && rest.iter().any(|step| Some(step.index) == branch.target())
        };
        match is_literal {
            true => (written.saturating_sub(2)..written).any(skips_it),
            false => {
                self.kernel_scalar(register)
                    .and_then(Scalar::as_constant)
                    .is_none()
                    && self.constant(goal.access.size).is_none()
            }
        }
    }

    /// The greatest size that fits, wherever the kernel thinks that the access may start.
    pub(super) fn room_for_size(&self, goal: Goal) -> Option<i64> {
        let object_size = self.constant(goal.object_size)?;
        let offset = self
            .kernel_offset(goal.access)
            .unwrap_or(self.record.known(goal.access.offset));
        let (least, greatest) = signed_range(offset);
        let room = (goal.low + object_size as i64).checked_sub(greatest)?;
        (least >= goal.low && room > 0).then_some(room)
    }

    /// What the program's own index is multiplied by to give this number of bytes.
    pub(super) fn element_size(&self, bytes: Node) -> i64 {
        const LARGEST: u64 = 1 << 24;
        let graph = &self.record.graph;
        let (mut node, mut size) = (bytes, 1u64);
        loop {
            let by = |op| graph.with_constant(op, node);
            let shifted = by(Op::Ashr).or(by(Op::Lshr)).and_then(|(raised, down)| {
                let (inner, up) = graph.with_constant(Op::Shl, raised)?;
                // A shift may be merged with the extension of a 32-bit index.
                (up == 32 && down <= up).then(|| (inner, 1 << (up - down)))
            });
            let scaled = by(Op::Shl)
                .filter(|&(_, count)| count < 24)
                .map(|(inner, count)| (inner, 1 << count));
            let masked =
                by(Op::And).filter(|&(_, mask)| mask == u64::from(u32::MAX) || mask & 1 == 0);
            match shifted
                .or(scaled)
                .or(by(Op::Mul))
                .or(masked.map(|(inner, _)| (inner, 1)))
            {
                Some((inner, factor)) if (1..LARGEST / size).contains(&factor) => {
                    (node, size) = (inner, size * factor)
                }
                _ => return size as i64,
            }
            // Only the last scaling is the array's. One before it is the program's own.
            if size > 1 {
                return size as i64;
            }
        }
    }

    /// The C that keeps an index within limits, which are in bytes.
    pub(super) fn limit_in_c(
        &self,
        goal: Goal,
        index: Use,
        least: i64,
        greatest: i64,
    ) -> Vec<String> {
        let size = if goal.is_in_packet() {
            1
        } else {
            self.element_size(index.node)
        };
        let meaning = match size {
            1 => "the variable in the index, or the offset in bytes".into(),
            _ => format!("the variable in the index, which counts elements of {size} bytes"),
        };
        c::limit(
            "index",
            &meaning,
            (least + size - 1).div_euclid(size),
            greatest.div_euclid(size),
        )
    }
}
