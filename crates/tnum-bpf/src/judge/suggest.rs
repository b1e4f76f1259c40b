//! Suggests the mask or check that the verifier will follow.
//!
//! The verifier always follows a mask by a constant, and a 64-bit comparison with a constant, of
//! the very register that is then used. So that is what goes right before the use. Neither
//! changes what the program does on this path. Other paths may bring other values, so the limit is
//! the widest that the object allows.

use super::safe::Reach;
use super::{Case, Goal, words};
use crate::isa::{Alu, Instruction, Reg, Width};
use crate::log::{Kind, MAX_PACKET_OFFSET};
use crate::number::{Scalar, signed_range};
use crate::replay::{Action, Use};
use crate::report::{Fix, Suggestion};

/// How far a value could stray below and above its true range with the access still inside.
#[derive(Clone, Copy)]
struct Slack {
    below: i64,
    above: i64,
}

impl Case<'_> {
    pub(super) fn suggest(&mut self, goal: Goal, reach: Reach) -> Suggestion {
        let Some(object_size) = self.record.graph.as_constant(goal.object_size) else {
            return self.suggest_for_packet(goal, reach);
        };
        let (least, greatest) = signed_range(reach.offset);
        let needed =
            i128::from(greatest) + i128::from(reach.size.greatest()) - i128::from(goal.low);
        let spare = i128::from(object_size) - needed;
        let slack = Slack {
            below: least.saturating_sub(goal.low),
            // The size of the access that follows the arithmetic is not known.
            above: if goal.access.action == Action::Points {
                0
            } else {
                spare.max(0) as i64
            },
        };
        // The spare bytes go to the size only where no index takes them.
        let size_spare = if self.indices(goal).is_empty() {
            slack.above
        } else {
            0
        };
        let (index_fix, size_fix) = (
            self.bound_offset(goal, slack),
            self.bound_size(goal, reach, size_spare),
        );
        let is_single = index_fix.is_some();
        let fixes: Vec<_> = index_fix.flatten().into_iter().chain(size_fix).collect();
        let object = words::noun(goal.kind);
        let summary = if spare < 0 {
            let and = if fixes.is_empty() {
                ""
            } else {
                ", and bound them"
            };
            format!(
                "the verifier adds the greatest offset to the greatest size, so give the {object} \
                 room for {needed} bytes{and}"
            )
        } else if !is_single || fixes.is_empty() {
            format!(
                "compute the whole offset of r{} in one register, check that it is within {}, \
                 and only then add it to the pointer",
                goal.access.register,
                words::range(reach.offset - Scalar::constant(goal.access.displacement as u64))
            )
        } else {
            "bound the very register that is used; that changes nothing on this path, but see \
             that it suits your others"
                .into()
        };
        let fixes = if is_single { fixes } else { Vec::new() };
        Suggestion { summary, fixes }
    }

    /// The numbers that are added to the pointer, other than those the kernel knows exactly.
    fn indices(&self, goal: Goal) -> Vec<Use> {
        let mut indices = Vec::new();
        let mut position = self.last_position();
        loop {
            let uses = self.uses_at(position);
            let is_call = position == self.last_position() && goal.access.action != Action::Points;
            let numbers = uses.iter().filter(|used| !used.is_pointer && !is_call);
            indices.extend(numbers.filter(|used| {
                let ours = self.record.graph.as_constant(used.node);
                self.kernel_at(**used)
                    .map_or(ours, Scalar::as_constant)
                    .is_none()
            }));
            let pointer = uses.iter().find(|used| used.is_pointer);
            match pointer.and_then(|pointer| pointer.written) {
                Some(written) if (written as usize) < position => position = written as usize,
                _ => return indices,
            }
        }
    }

    /// `None` where no one number is to blame, and `Some(None)` where the offset needs nothing.
    fn bound_offset(&mut self, goal: Goal, slack: Slack) -> Option<Option<Fix>> {
        let index = match self.indices(goal)[..] {
            [] => return Some(None),
            [index] => index,
            _ => return None,
        };
        let step = self.step(index.position);
        let slack = match step.instruction {
            Instruction::Alu {
                op: Alu::Add,
                width: Width::W64,
                ..
            } => slack,
            _ => Slack { below: 0, above: 0 },
        };
        let actual = self.actual(index.node);
        let kernel = self.kernel_at(index).unwrap_or(Scalar::unknown());
        if fits(kernel, actual, slack) {
            return Some(None);
        }
        let code = bound(index.register?, kernel, actual, slack)?;
        Some(Some(Fix {
            before: step.index,
            code,
        }))
    }

    fn bound_size(&self, goal: Goal, reach: Reach, spare: i64) -> Option<Fix> {
        let (register, bits) = goal.access.size_register?;
        let kernel = self.kernel_scalar(register).unwrap_or(Scalar::unknown());
        let slack = Slack {
            // Some helpers forbid a size of 0.
            below: signed_range(reach.size).0.max(1) - 1,
            above: spare,
        };
        if fits(kernel, reach.size, slack) {
            return None;
        }
        let mut code = bound(register, kernel, reach.size, slack)?;
        let has_upper_half = kernel.greatest() > u32::MAX.into();
        if bits == 32 && has_upper_half && code[0].starts_with("if") {
            code.insert(0, format!("w{register} = w{register}"));
        }
        let before = self.step(self.last_position()).index;
        Some(Fix { before, code })
    }

    /// Whether the kernel lets the access end so far into a packet that it ignores checks of it.
    pub(super) fn is_beyond_checks(&self, goal: Goal, reach: Reach) -> bool {
        let end = self
            .kernel_offset(goal.access)
            .map(|offset| offset + reach.size);
        end.is_some_and(|end| end.greatest() > MAX_PACKET_OFFSET)
    }

    fn suggest_for_packet(&mut self, goal: Goal, reach: Reach) -> Suggestion {
        let access = goal.access;
        let register = access.register;
        let last = self.step(self.last_position());
        let needed = i128::from(access.displacement) + i128::from(reach.size.greatest());

        let mut fixes = Vec::new();
        let mut summary =
            format!("compare r{register} + {needed} with the packet's end right before the access");
        if access.action == Action::Points || self.is_beyond_checks(goal, reach) {
            summary = format!(
                "limit what is added to r{register}, for instance to the largest packet that you expect, \
      so that its offset plainly stays within 0..={MAX_PACKET_OFFSET}; then check it against the packet's end"
            );
            let is_near = (reach.offset + reach.size).greatest() <= MAX_PACKET_OFFSET;
            let slack = Slack { below: 0, above: 0 };
            let fix = is_near
                .then(|| self.bound_offset(goal, slack))
                .flatten()
                .flatten();
            match fix {
                Some(fix) => fixes.push(fix),
                None => return Suggestion { summary, fixes },
            }
        }
        // The register that a load is about to overwrite is free until then.
        if let (Instruction::Load { dst, .. }, Some(end), Kind::Packet) =
            (last.instruction, access.packet_end, goal.kind)
            && ![register, end].contains(&dst)
        {
            let code = vec![
                format!("r{dst} = r{register}"),
                format!("r{dst} += {needed}"),
                format!("if r{dst} > r{end} goto skip"),
            ];
            fixes.push(Fix {
                before: last.index,
                code,
            });
        }
        fixes.extend(self.bound_size(goal, reach, 0));
        Suggestion { summary, fixes }
    }
}

/// Whether bounds are as good as the true ones, give or take the slack.
fn fits(bounds: Scalar, actual: Scalar, slack: Slack) -> bool {
    let ((low, high), (least, greatest)) = (signed_range(bounds), signed_range(actual));
    low >= least.saturating_sub(slack.below) && high <= greatest.saturating_add(slack.above)
}

/// Instructions after which the kernel's bounds for a register fit the true ones.
fn bound(register: Reg, kernel: Scalar, actual: Scalar, slack: Slack) -> Option<Vec<String>> {
    let (least, greatest) = signed_range(actual);
    let lowest = i32::try_from(least.saturating_sub(slack.below)).ok()?;
    let highest = i32::try_from(greatest.saturating_add(slack.above)).ok()?;
    let check = |comparison: &str, limit| format!("if r{register} {comparison} {limit} goto skip");
    if least < 0 {
        return Some(vec![check("s<", lowest), check("s>", highest)]);
    }
    // A run of ones, such as 63 or 56, lets every aligned value up to itself through.
    let mask = highest as u64;
    let is_run = mask != 0 && ((mask >> mask.trailing_zeros()) + 1).is_power_of_two();
    let possible_ones = actual.tnum().value() | actual.tnum().mask();
    let keeps_all = mask & 1 == 1 || possible_ones == mask;
    if lowest <= 0 && is_run && keeps_all {
        return Some(vec![format!("r{register} &= {mask}")]);
    }
    let lower = (lowest > 0 && kernel.least() < lowest as u64).then(|| check("<", lowest));
    let upper = (kernel.greatest() > mask || lower.is_none()).then(|| check(">", highest));
    Some(lower.into_iter().chain(upper).collect())
}
