//! Runs a solver's model on the machine, and makes the inputs of a failing run easy to read.

use rustc_hash::FxHashMap;
use tnum_model::advice::Mistake;
use tnum_model::isa::STACK_SIZE;
use tnum_model::memory::PACKET_LENGTHS;

use super::status::Status;
use crate::analysis::outcome::Shape;
use crate::contract::Gives;
use crate::entry::Entry;
use crate::machine::execute::run;
use crate::machine::record::{Asked, Limits, Run, World};
use crate::object::contents::{Object, Pc};
use crate::region::Region;
use crate::report::Input;
use crate::rules::{Role, Site};
use crate::ruling::Cause;

/// The most instructions in one run, and in all the runs that simplify one witness.
const MOST_STEPS: u64 = 200_000;
const SIMPLIFYING_STEPS: u64 = 1_000_000;

/// An input for one visit of an instruction.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) pc: Pc,
    pub(super) role: Role,
    pub(super) value: u64,
}

/// Answers with the lines for an instruction in turn, and then with 0.
struct Script<'a> {
    lines: &'a [Line],
    /// The indices of the lines that are left, the next one last.
    left: FxHashMap<(Pc, Role), Vec<usize>>,
    used: Vec<Option<usize>>,
}

impl World for Script<'_> {
    fn input(&mut self, pc: Pc, role: Role) -> u64 {
        let index = self.left.get_mut(&(pc, role)).and_then(Vec::pop);
        self.used.push(index);
        index.map_or(0, |index| self.lines[index].value)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Replay<'a> {
    pub(super) object: &'a Object,
    pub(super) entry: &'a Entry,
    pub(super) target: Site,
    pub(super) shape: Option<Shape>,
}

impl Replay<'_> {
    /// Gives the run, and for each input that it asked for, the line that answered.
    pub(super) fn run(self, lines: &[Line], wants_words: bool) -> (Run, Vec<Option<usize>>) {
        let mut script = Script {
            lines,
            left: FxHashMap::default(),
            used: Vec::new(),
        };
        for (index, line) in lines.iter().enumerate().rev() {
            let left = script.left.entry((line.pc, line.role));
            left.or_default().push(index);
        }
        let limits = Limits {
            steps: MOST_STEPS,
            target: Some(self.target),
            wants_words,
        };
        let run = run(self.object, self.entry, &mut script, limits);
        (run, script.used)
    }

    /// The model may put a counter at its end too early. This run counts up by one instead.
    pub(super) fn run_counting(self, mut lines: Vec<Line>) -> Option<Run> {
        let mut has_counter = false;
        for line in lines.iter_mut().filter(|line| line.role == Role::Result) {
            let contract = self.object.contract(self.object.slot(line.pc));
            if contract.is_some_and(|it| it.gives == Gives::Counter) {
                // No counter has this value, so the machine takes the next number.
                (line.value, has_counter) = (1 << 63, true);
            }
        }
        has_counter.then(|| self.run(&lines, false).0)
    }

    /// If a run fails at the target, brings each input as near to 0 as still fails there.
    pub(super) fn simplify(self, failing: &Run) -> Option<Status> {
        failing.target_fault.as_ref()?;
        let line = |asked: &Asked| Line {
            pc: asked.pc,
            role: asked.role,
            value: if asked.is_used { asked.answer } else { 0 },
        };
        let mut lines: Vec<_> = failing.asked.iter().map(line).collect();
        let is_first_fault =
            |run: &Run| matches!(run.first_fault, Some((site, _)) if site == self.target);
        let mut steps = 0;
        let mut try_value = |lines: &mut [Line], index: usize, value: u64| {
            let old = std::mem::replace(&mut lines[index].value, value);
            let still_fails = steps < SIMPLIFYING_STEPS && {
                let (run, _) = self.run(lines, false);
                steps += run.steps + lines.len() as u64;
                run.target_fault.is_some() && is_first_fault(&run) >= is_first_fault(failing)
            };
            if !still_fails {
                lines[index].value = old;
            }
            still_fails
        };
        // Zeros first, and again at the end, as a smaller index may need less of the rest.
        for wants_zero in [true, false, true] {
            for index in 0..lines.len() {
                if lines[index].value == 0
                    || try_value(&mut lines, index, 0)
                    || wants_zero
                    || lines[index].role == Role::PacketAddress
                {
                    continue;
                }
                if try_value(&mut lines, index, u64::MAX)
                    && !try_value(&mut lines, index, i64::MAX as u64)
                {
                    continue;
                }
                // Whole bits go first, then the least value is sought by halving.
                for bit in (0..64).rev().map(|bit| 1 << bit) {
                    let value = lines[index].value;
                    if value & bit != 0 && !try_value(&mut lines, index, value ^ bit) {
                        try_value(&mut lines, index, (value ^ bit) | (bit - 1));
                    }
                }
            }
        }
        let (run, _) = self.run(&lines, true);
        let inputs = run.asked.into_iter().filter_map(|asked| {
            Some(Input {
                summary: asked.summary?,
                at: self.object.place(asked.pc),
            })
        });
        let (reason, cause) = run.target_fault?;
        let mistake = self.mistake(cause);
        Some(Status::Refuted(reason, inputs.collect(), mistake))
    }

    /// `None` where no advice is sure to fit.
    fn mistake(self, cause: Cause) -> Option<Mistake> {
        let (region, start, size, object_size) = match cause {
            Cause::Overrun(region, start, object_size, size) => (region, start, size, object_size),
            Cause::Mistake(mistake) => return Some(mistake),
            Cause::Unclear => return None,
        };
        let is_stack = matches!(region, Region::Stack(_));
        let (shape, is_before) = (self.shape?, start < if is_stack { -STACK_SIZE } else { 0 });
        Some(match (shape.offset, shape.size) {
            // The offset counts from the packet's end, or has wrapped past a check.
            _ if region == Region::PacketEnd => return None,
            _ if region.is_in_packet() && start > PACKET_LENGTHS[0][1] => return None,
            (Some(_), _) if is_before => Mistake::BeforeStart,
            (_, size @ Some(_)) if region.is_in_packet() && !is_before => Mistake::Unchecked {
                size,
                in_metadata: region == Region::Metadata,
            },
            _ if region.is_in_packet() => return None,
            (Some(_), Some(_)) => Mistake::Constant {
                needed: match region {
                    Region::MapValue(_) => Some("map value"),
                    Region::Record(_) => Some("record"),
                    _ => None,
                }
                .map(|object| (object, i128::from(start) + i128::from(size))),
            },
            (None, Some(_)) if size <= object_size => Mistake::Index,
            (Some(_), None) if start < if is_stack { 0 } else { object_size as i64 } => {
                Mistake::Size
            }
            _ => return None,
        })
    }
}
