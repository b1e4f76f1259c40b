//! Lists a path with what the kernel knows and what the scalars know.

use tnum_model::isa::Instruction;

use crate::log::{Description, Kind, Path};
use crate::replay::{self, Settings};
use crate::report::{Knowledge, Place, TraceRow};
use crate::words;

pub(super) fn rows(path: &Path) -> Vec<TraceRow> {
    if path.steps.is_empty() {
        return Vec::new();
    }
    let without_rounds = path.enters_callback().then(|| path.without_rounds(false));
    let path = without_rounds.as_ref().unwrap_or(path);
    let settings = Settings {
        takes_snapshots: true,
        counts_rounds: false,
    };
    let snapshots = replay::replay(path, None, settings).0.snapshots;
    let mut snapshots = snapshots.iter().peekable();
    let mut rows = Vec::new();
    for (position, step) in path.steps.iter().enumerate() {
        let is_done = position + 1 < path.steps.len();
        let is_branch = matches!(step.instruction, Instruction::Branch { .. });
        let enters_callee = step.enters_function();
        let registers = step.instruction.registers_of_interest().map(|register| {
            let ours = snapshots.next_if(|s| (s.position, s.register) == (position, register));
            let shown = step.after.register(register);
            Knowledge {
                register: format!("r{register}"),
                kernel: shown.as_ref().map(kernel_knowledge),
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
