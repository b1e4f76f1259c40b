//! Lists a path with what the kernel knows and what the scalars know.

use super::words;
use crate::isa::Instruction;
use crate::log::{Description, Kind, Path};
use crate::replay;
use crate::report::{Knowledge, Place, TraceRow};

pub(super) fn rows(path: &Path) -> Vec<TraceRow> {
    if path.steps.is_empty() {
        return Vec::new();
    }
    let snapshots = replay::replay(path, None, true).0.snapshots;
    let mut snapshots = snapshots.iter().peekable();
    let mut rows = Vec::new();
    for (position, step) in path.steps.iter().enumerate() {
        let is_done = position + 1 < path.steps.len();
        let is_branch = matches!(step.instruction, Instruction::Branch { .. });
        let enters_callee = step.jumped && matches!(step.instruction, Instruction::CallLocal(_));
        let registers = step.instruction.registers_of_interest().map(|register| {
            let ours = snapshots.next_if(|s| (s.position, s.register) == (position, register));
            Knowledge {
                register: format!("r{register}"),
                kernel: step
                    .after
                    .register(register)
                    .map(|shown| kernel_knowledge(&shown)),
                ours: ours.map(|ours| words::value(ours.kind.unwrap_or(Kind::Number), ours.known)),
            }
        });
        let mut registers: Vec<_> = registers.collect();
        registers.retain(|_| is_done && !enters_callee);
        rows.push(TraceRow {
            at: Place::of(step),
            taken: (is_branch && is_done).then_some(step.jumped),
            registers,
        });
    }
    rows
}

pub(super) fn kernel_knowledge(description: &Description) -> String {
    match description.scalar() {
        Some(scalar) => words::value(description.kind, scalar),
        None => description.text.to_owned(),
    }
}
