//! Advice that keeps an access inside its object, for one that is not, or where no mere
//! repetition of a check would convince the verifier.

use tnum_model::advice::{self, Advice, Fix, Mistake, c, skip_if};
use tnum_model::graph::Run;
use tnum_model::helpers::Argument;
use tnum_model::isa::{Instruction, Reg};
use tnum_model::number::Scalar;

use super::case::{Case, Goal};
use super::offset::Check;
use crate::advice::message::{HUGE_CONSTANT, VARYING_SIZE, limit_packet_offset};
use crate::log::{Kind, MAX_PACKET_OFFSET};
use crate::replay::{Action, Use};
use crate::words;

pub(super) const IF_ARRAY_IS_SHORTER: &str =
    "If the array ends before its object does, use the array's own length";

const WHOLE_INDEX: &str = "compute the whole index in one variable, check that, and only \
     then index the array from its start";

pub(super) fn with_checks(summary: String, checks: impl IntoIterator<Item = Check>) -> Advice {
    let (fixes, c): (_, Vec<_>) = checks.into_iter().unzip();
    let mut advice = advice::with_c(summary, c.concat());
    advice.fixes = fixes;
    advice
}

/// The instructions that keep a register from `least` to `greatest`, both unsigned.
fn keep_within(register: Reg, least: i64, greatest: i64) -> Vec<String> {
    let lower = (least > 0).then(|| skip_if(register, "<", least));
    let upper = skip_if(register, ">", greatest);
    lower.into_iter().chain([upper]).collect()
}

impl Case<'_> {
    /// Instructions that go right before the rejected one.
    pub(super) fn fix_here(&self, code: Vec<String>) -> Fix {
        let before = self.last_step().index;
        Fix { before, code }
    }

    /// `run` takes the access out of its object.
    pub(super) fn mend(&self, goal: Goal, run: &Run) -> Advice {
        let access = goal.access;
        let size = self.kernel_size(access);
        let size = size.unwrap_or(self.record.known(access.size));
        let offset = run.value(access.offset).cast_signed();
        if self.constant(access.offset).is_some() && offset.unsigned_abs() >= 1 << 29 {
            return advice::in_words(HUGE_CONSTANT);
        }
        let Some(object_size) = self.constant(goal.object_size) else {
            let end = self.assumed_offset(access);
            return match access.action == Action::Points || end.greatest() > MAX_PACKET_OFFSET {
                true => self.limit_in_packet(goal, size, None),
                false => self.check_packet(goal, size),
            };
        };
        let end = goal.low + object_size as i64;
        match (&self.indices(goal)[..], self.size_varies(goal)) {
            ([], false) if self.moves_each_round(goal) => {
                let mut advice = self.limit_whole_offset(goal, true);
                advice.summary = format!(
                    "the loop runs past the end of {}: end it sooner, or make the object \
                     larger. Or, in each round, {WHOLE_INDEX}",
                    words::object(goal.kind, Some(object_size))
                );
                advice
            }
            _ if self.moves_each_round(goal) => self.limit_whole_offset(goal, true),
            ([], true) if (goal.low..end).contains(&offset) => self.limit_size(goal, end - offset),
            ([], _) => self.resize(goal, offset, run.value(access.size)),
            (_, true) => self.make_room(goal, None),
            (&[index], false) if self.is_added(index) => {
                let constant = offset.wrapping_sub(run.value(index.node).cast_signed());
                let check = self.limit_index(goal, index, constant, run.value(access.size), end);
                check.unwrap_or_else(|| self.limit_whole_offset(goal, false))
            }
            _ => self.limit_whole_offset(goal, false),
        }
    }

    /// The access is at `constant` plus the index.
    fn limit_index(
        &self,
        goal: Goal,
        index: Use,
        constant: i64,
        size: u64,
        end: i64,
    ) -> Option<Advice> {
        let size = match goal.access.action {
            Action::Points => self.element_size(index.node),
            _ => i64::try_from(size).ok()?,
        };
        let least = i32::try_from(goal.low.checked_sub(constant)?.max(0)).ok()?;
        let greatest = i32::try_from(end.checked_sub(constant)?.checked_sub(size)?).ok()?;
        if greatest < least {
            return None;
        }
        let code = keep_within(index.register?, least.into(), greatest.into());
        let check = self.index_check(goal, index, code, (least.into(), greatest.into()));
        let caution = match goal.access.action {
            Action::Points => {
                "The log does not show the access itself: if the array does not start at \
                 this pointer, or ends before its object does, use the array's own length"
            }
            _ => IF_ARRAY_IS_SHORTER,
        };
        let summary = format!("check the index right before the use. {caution}");
        Some(with_checks(summary, [check]))
    }

    fn limit_size(&self, goal: Goal, room: i64) -> Advice {
        let (register, _) = goal.access.size_register.unwrap_or_default();
        let last = self.last_step();
        let contract = last.helper.and_then(|helper| helper.argument(register));
        let least = i64::from(matches!(contract, Some(Argument::Size(size)) if !size.may_be_zero));
        let fix = self.fix_here(keep_within(register, least, room));
        let check = (fix, c::limit("size", "the size argument", least, room));
        let summary = "check the size right before the call. If the buffer ends before its \
             object does, use the buffer's own size";
        with_checks(summary.into(), [check])
    }

    /// For an access whose place and size the kernel knows exactly.
    fn resize(&self, goal: Goal, offset: i64, size: u64) -> Advice {
        if offset < 0 && goal.kind != Kind::Stack {
            return Mistake::BeforeStart.advice();
        }
        let end = i128::from(offset) + i128::from(size);
        let needed = (goal.kind != Kind::Stack).then_some((words::noun(goal.kind), end));
        Mistake::Constant { needed }.advice()
    }

    /// For an offset and a size that both vary. `needed` is the sum of their greatest values.
    pub(super) fn make_room(&self, goal: Goal, needed: Option<i128>) -> Advice {
        const WHY: &str = "the verifier adds the greatest offset to the greatest size";
        let object = words::noun(goal.kind);
        if let Some(needed) = needed {
            return advice::in_words(format!(
                "{WHY}, so give the {object} room for {needed} bytes"
            ));
        }
        let limit = self.constant(goal.object_size).unwrap_or_default();
        advice::in_words(format!(
            "{WHY}, and a limit on one alone would drop valid copies. So give the {object} \
             room for offset plus size: make it {} bytes, check that the offset and the size \
             are each at most {limit}, and check that their sum is too",
            2 * limit
        ))
    }

    /// For a pointer that is moved more than once.
    pub(super) fn limit_whole_offset(&self, goal: Goal, is_in_loop: bool) -> Advice {
        let why = match is_in_loop {
            true => {
                "the loop moves the pointer, so a check outside it would cover one round \
                 only. In each round, "
            }
            false => "",
        };
        let limit = self.limit_of_sum(goal).filter(|_| !is_in_loop);
        let excess = limit.map_or(">= sizeof(array) / sizeof(array[0])".into(), |limit| {
            format!("> {limit}")
        });
        let c = c::at_most("index", "the whole index, such as start + i", &excess);
        advice::with_c(format!("{why}{WHOLE_INDEX}"), c)
    }

    /// The greatest sum of the indices that fits, in their own units.
    fn limit_of_sum(&self, goal: Goal) -> Option<i64> {
        let (graph, indices) = (&self.record.graph, self.indices(goal));
        let element = self.element_size(indices.first()?.node);
        let is_alike =
            |index: &Use| self.is_added(*index) && self.element_size(index.node) == element;
        if !indices.iter().all(is_alike) || goal.access.action == Action::Points {
            return None;
        }
        // Whatever the inputs, the offset exceeds the sum by the same constant.
        let least = |&(node, _): &_| self.record.known(node).least();
        let run = graph.run(&Vec::from_iter(self.record.inputs.iter().map(least)));
        let constant = (indices.iter()).fold(run.value(goal.access.offset), |rest, index| {
            rest.wrapping_sub(run.value(index.node))
        });
        let object_size = self.constant(goal.object_size)?;
        let room = object_size.checked_sub(self.constant(goal.access.size)?)?;
        let limit = (goal.low + room as i64).checked_sub(constant.cast_signed())?;
        (0..1 << 31).contains(&limit).then_some(limit / element)
    }

    /// For an offset that may be too large for a check against the packet's end to count.
    pub(super) fn limit_in_packet(&self, goal: Goal, size: Scalar, known: Option<Check>) -> Advice {
        let has_fix = known.is_some();
        let mut advice = match known {
            Some(check) => with_checks(String::new(), [check]),
            None => advice::with_c(
                ". The limit skips what lies further into a packet, so choose it for the longest \
                 that you expect",
                limit_packet_offset(),
            ),
        };
        let how = format!(
            "limit the number right before it is added to the pointer, and then check the \
             sum against the end of the packet: the verifier ignores a check whose offset \
             may be negative or pass {MAX_PACKET_OFFSET}"
        );
        advice.summary.insert_str(0, &how);
        if goal.access.action != Action::Points {
            let check = self.check_packet(goal, size);
            if has_fix {
                advice.fixes.extend(check.fixes);
            }
            advice.c.extend(check.c);
        }
        advice
    }

    pub(super) fn check_packet(&self, goal: Goal, size: Scalar) -> Advice {
        let Some(size) = size.as_constant() else {
            let greatest = words::number(size.greatest());
            return advice::in_words(format!("the size varies up to {greatest}: {VARYING_SIZE}"));
        };
        let (access, last) = (goal.access, self.last_step());
        let in_metadata = goal.kind == Kind::PacketMeta;
        let mut advice = Mistake::Unchecked {
            size: Some(size),
            in_metadata,
        }
        .advice();
        match self.constant(access.offset).map(u64::cast_signed) {
            Some(..0) => return Mistake::BeforeStart.advice(),
            Some(offset) => {
                advice.summary = format!(
                    "check against the {} of the packet that {} are there, before the access",
                    if in_metadata { "start" } else { "end" },
                    words::byte_count(i128::from(offset) + i128::from(size))
                );
            }
            None => {}
        }
        // The register that a load is about to overwrite is free until then.
        if let (Instruction::Load { dst, .. }, Some(end), Kind::Packet) =
            (last.instruction, access.packet_end, goal.kind)
            && ![access.register, end].contains(&dst)
        {
            let code = vec![
                format!("r{dst} = r{}", access.register),
                format!("r{dst} += {}", access.displacement + size as i64),
                skip_if(dst, ">", format!("r{end}")),
            ];
            advice.fixes.push(self.fix_here(code));
        }
        advice
    }
}
