//! How the pointer of an access was put together, which decides what advice fits.

use tnum_model::advice::{Fix, c};
use tnum_model::graph::Node;
use tnum_model::isa::{Alu, Op, Operand, Width};
use tnum_model::number::{Scalar, signed_range};

use super::case::{Case, Goal};

use crate::replay::{Action, Use};

/// A check of one register, in assembly and in C.
pub(super) type Check = (Fix, Vec<String>);

impl Case<'_> {
    /// The steps that the pointer passes through, from the last step backwards.
    fn pointer_steps(&self, from: usize) -> Vec<usize> {
        let writer = |&position: &usize| {
            let pointer = self.uses_at(position).iter().find(|used| used.is_pointer)?;
            pointer.writer().filter(|&written| written < position)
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
        let operation = self.step(index.position).instruction.operation();
        matches!(operation, Some((Alu::Add, Width::W64, _)))
    }

    /// Whether the access is in a loop that also moves the pointer by something other than one
    /// index. A limit on the index would then hold for one round only.
    pub(super) fn moves_each_round(&self, goal: Goal) -> bool {
        let last = self.last_position();
        let is_same = |a, b| self.step(a).index == self.step(b).index;
        let Some(previous) = (0..last).rfind(|&earlier| is_same(earlier, last)) else {
            return false;
        };
        let mut sums = self.pointer_steps(last);
        sums.retain(|&position| {
            let operation = self.step(position).instruction.operation();
            matches!(operation, Some((Alu::Add | Alu::Sub, ..)))
        });
        let (before, since): (Vec<_>, Vec<_>) = sums.into_iter().partition(|&at| at <= previous);
        let is_repeated = |&position: &usize| before.iter().any(|&other| is_same(other, position));
        let indices = self.indices(goal);
        let is_fresh = |used: &Use| used.position > previous;
        let has_fresh_index = indices.iter().any(is_fresh);
        let registers = self.addends(goal).into_iter().filter(is_fresh).count();
        since.iter().any(is_repeated) || (!since.is_empty() && !has_fresh_index) || registers > 1
    }

    /// Whether the size is an argument that other paths may give other values.
    pub(super) fn size_varies(&self, goal: Goal) -> bool {
        let Some((register, _)) = goal.access.size_register else {
            return false;
        };
        let mut uses = self.uses_at(self.last_position()).iter();
        let size = uses.find(|used| used.register == Some(register));
        let Some(written) = size.and_then(Use::writer) else {
            return true;
        };
        // `if (size > limit) size = limit` sets a constant that a branch just before jumps over.
        let skips_it = |position: usize| {
            let rest = &self.path.steps[written + 1..];
            let branch = self.step(position);
            !branch.jumped && rest.iter().any(|step| Some(step.index) == branch.target())
        };
        if let Some((Alu::Move, _, Operand::Immediate(_))) =
            self.step(written).instruction.operation()
        {
            return (written.saturating_sub(2)..written).any(skips_it);
        }
        let exact = self.kernel_scalar(register).and_then(Scalar::as_constant);
        exact.or(self.constant(goal.access.size)).is_none()
    }

    /// The greatest size that fits, wherever the kernel thinks that the access may start.
    pub(super) fn room_for_size(&self, goal: Goal) -> Option<i64> {
        let object_size = self.constant(goal.object_size)?;
        let (least, greatest) = signed_range(self.assumed_offset(goal.access));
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

    /// Places `code`, which keeps an index within limits in bytes, and says the same in C.
    pub(super) fn index_check(
        &self,
        goal: Goal,
        index: Use,
        code: Vec<String>,
        (least, greatest): (i64, i64),
    ) -> Check {
        let size = if goal.is_in_packet() {
            1
        } else {
            self.element_size(index.node)
        };
        let meaning = match size {
            1 => "the variable in the index, or the offset in bytes".into(),
            _ => format!("the variable in the index, which counts elements of {size} bytes"),
        };
        let (least, greatest) = (
            (least + size - 1).div_euclid(size),
            greatest.div_euclid(size),
        );
        let before = self.step(index.position).index;
        (
            Fix { before, code },
            c::limit("index", &meaning, least, greatest),
        )
    }
}
