//! Suggests the mask or check that the verifier will follow.
//!
//! The verifier always follows a mask by a constant, and a 64-bit comparison with a constant, of
//! the very register that is then used. So that is what goes right before the use. Neither
//! changes what the program does on this path. Other paths may bring other values, so the limit is
//! the widest that the object allows.

use tnum_model::advice::{Advice, c, skip_if};
use tnum_model::isa::Reg;
use tnum_model::number::{Scalar, signed_range};

use super::case::{Case, Goal, Reach};
use super::mend::{IF_ARRAY_IS_SHORTER, with_checks};
use super::offset::Check;
use crate::log::MAX_PACKET_OFFSET;
use crate::replay::Action;

/// How far a value could stray below and above its true range with the access still inside.
#[derive(Clone, Copy, Default)]
struct Slack {
    below: i64,
    above: i64,
}

const ON_OTHER_PATHS: &str = "The check always passes on this path; make sure that skipping \
     the access is right on other paths";

impl Case<'_> {
    pub(super) fn suggest(&mut self, goal: Goal, reach: Reach) -> Advice {
        let Some(object_size) = self.constant(goal.object_size) else {
            return self.suggest_for_packet(goal, reach);
        };
        if self.moves_each_round(goal) {
            return self.limit_whole_offset(goal, true);
        }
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
        let has_index = !self.indices(goal).is_empty();
        // A limit that suits the one size of this path would drop what the other sizes allow.
        if has_index && reach.size.as_constant().is_some() && self.size_varies(goal) {
            return self.make_room(goal, None);
        }
        // The spare bytes go to the size only where no index takes them.
        let size_spare = if has_index { 0 } else { slack.above };
        let Some(index_check) = self.bound_offset(goal, slack) else {
            return self.limit_whole_offset(goal, false);
        };
        let size_check = self.bound_size(goal, reach, size_spare);
        let what = match (&index_check, &size_check) {
            (Some(_), Some(_)) => "the index and the size",
            (Some(_), None) => "the index",
            (None, Some(_)) => "the size",
            (None, None) if spare < 0 => return self.make_room(goal, Some(needed)),
            (None, None) => return self.limit_whole_offset(goal, false),
        };
        let summary = match spare < 0 {
            true => format!(
                "{}, and check {what} again right before the use",
                self.make_room(goal, Some(needed)).summary
            ),
            false => format!(
                "check {what} again right before the use. {ON_OTHER_PATHS}. {IF_ARRAY_IS_SHORTER}"
            ),
        };
        with_checks(summary, index_check.into_iter().chain(size_check))
    }

    /// `None` where no one number is to blame, and `Some(None)` where the offset needs nothing.
    fn bound_offset(&mut self, goal: Goal, slack: Slack) -> Option<Option<Check>> {
        let index = match self.indices(goal)[..] {
            [] => return Some(None),
            [index] => index,
            _ => return None,
        };
        let slack = if self.is_added(index) {
            slack
        } else {
            Slack::default()
        };
        let actual = self.actual(index.node);
        let kernel = self.kernel_at(index).unwrap_or(Scalar::unknown());
        if fits(kernel, actual, slack) {
            return Some(None);
        }
        let (least, greatest) = limits(actual, slack)?;
        let code = bound(index.register?, kernel, actual, (least, greatest));
        Some(Some(self.index_check(goal, index, code, (least, greatest))))
    }

    fn bound_size(&self, goal: Goal, reach: Reach, spare: i64) -> Option<Check> {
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
        let (least, greatest) = limits(reach.size, slack)?;
        let greatest = greatest.min(i64::try_from(kernel.greatest()).unwrap_or(i64::MAX));
        let mut code = bound(register, kernel, reach.size, (least, greatest));
        let mut meaning = "the size argument";
        if bits == 32 && kernel.greatest() > u32::MAX.into() && code[0].starts_with("if") {
            code.insert(0, format!("w{register} = w{register}"));
            meaning = "the size argument, cast to __u32";
        }
        let in_c = c::limit("size", meaning, least, greatest);
        Some((self.fix_here(code), in_c))
    }

    /// Whether the kernel lets the access end so far into a packet that it ignores checks of it.
    pub(super) fn is_beyond_checks(&self, goal: Goal, reach: Reach) -> bool {
        let offset = self.kernel_offset(goal.access);
        offset.is_some_and(|offset| (offset + reach.size).greatest() > MAX_PACKET_OFFSET)
    }

    fn suggest_for_packet(&mut self, goal: Goal, reach: Reach) -> Advice {
        if goal.access.action != Action::Points && !self.is_beyond_checks(goal, reach) {
            let mut advice = self.check_packet(goal, reach.size);
            if !advice.c.is_empty() {
                advice.summary = format!("{}. {ON_OTHER_PATHS}", advice.summary);
            }
            return advice;
        }
        let is_near = (reach.offset + reach.size).greatest() <= MAX_PACKET_OFFSET;
        let check = is_near.then(|| self.bound_offset(goal, Slack::default())?);
        self.limit_in_packet(goal, reach.size, check.flatten())
    }
}

/// The true range, widened by the slack, if an instruction can hold it. A range with no negative
/// member is not widened to have one.
fn limits(actual: Scalar, slack: Slack) -> Option<(i64, i64)> {
    let (least, greatest) = signed_range(actual);
    let lowest = i32::try_from(least.saturating_sub(slack.below)).ok()?;
    let highest = i32::try_from(greatest.saturating_add(slack.above)).ok()?;
    let lowest = if least < 0 { lowest } else { lowest.max(0) };
    Some((lowest.into(), highest.into()))
}

/// Whether bounds are as good as the true ones, give or take the slack.
fn fits(bounds: Scalar, actual: Scalar, slack: Slack) -> bool {
    let ((low, high), (least, greatest)) = (signed_range(bounds), signed_range(actual));
    low >= least.saturating_sub(slack.below) && high <= greatest.saturating_add(slack.above)
}

/// Instructions after which the kernel's bounds for a register fit the true ones.
fn bound(
    register: Reg,
    kernel: Scalar,
    actual: Scalar,
    (lowest, highest): (i64, i64),
) -> Vec<String> {
    let check = |comparison: &str, limit| skip_if(register, comparison, limit);
    if lowest < 0 {
        return vec![check("s<", lowest), check("s>", highest)];
    }
    // A run of ones, such as 63 or 56, lets every aligned value up to itself through.
    let mask = highest as u64;
    let is_run = mask != 0 && ((mask >> mask.trailing_zeros()) + 1).is_power_of_two();
    let possible_ones = actual.tnum().value() | actual.tnum().mask();
    let keeps_all = mask & 1 == 1 || possible_ones == mask;
    if lowest <= 0 && is_run && keeps_all {
        return vec![format!("r{register} &= {mask}")];
    }
    let lower = (lowest > 0 && kernel.least() < lowest as u64).then(|| check("<", lowest));
    let upper = (kernel.greatest() > mask || lower.is_none()).then(|| check(">", highest));
    lower.into_iter().chain(upper).collect()
}
