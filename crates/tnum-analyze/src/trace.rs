//! Lists what the ranges know of the registers that an instruction reads.

use tnum::Register;
use tnum_model::isa::{Alu, FRAME_POINTER, Instruction, Reg};
use tnum_model::number::signed_range;

use crate::analysis::outcome::Snapshot;
use crate::object::contents::{Object, Pc};
use crate::region::Region;
use crate::report::TraceRow;

/// `snapshots` has one item for each entry that reaches the instruction.
pub(crate) fn row<'a>(
    object: &Object,
    pc: Pc,
    snapshots: impl Iterator<Item = &'a Snapshot> + Clone,
) -> TraceRow {
    let describe = |register: Reg| {
        let mut cases = Vec::new();
        for snapshot in snapshots.clone() {
            let in_words = |&(region, offset): &_| case(object, region, offset);
            match &snapshot[usize::from(register)] {
                Some(known) => cases.extend(known.iter().map(in_words)),
                None => cases.push("any".to_owned()),
            }
        }
        format!("r{register}={}", cases.join(" or "))
    };
    let is_reached = snapshots.clone().next().is_some();
    let read = registers_read(object, pc).into_iter();
    let registers = is_reached.then(|| read.map(describe).collect());
    TraceRow {
        at: object.place(pc),
        registers,
    }
}

fn registers_read(object: &Object, pc: Pc) -> Vec<Reg> {
    let slot = object.slot(pc);
    let read = match slot.instruction {
        Instruction::Alu {
            op: Alu::Move | Alu::MoveSigned(_),
            src,
            ..
        } => [src.register(), None],
        Instruction::Alu { dst, src, .. } => [Some(dst), src.register()],
        Instruction::Load { at, .. } => [Some(at.base), None],
        Instruction::Store { at, src } => [Some(at.base), src.register()],
        Instruction::Atomic { at, src, .. } => [Some(at.base), Some(src)],
        Instruction::Branch { test, .. } => [Some(test.lhs), test.rhs.register()],
        Instruction::Exit => [Some(0), None],
        _ => {
            return object.contract(slot).map_or(Vec::new(), |contract| {
                contract.registers().map(|(register, _)| register).collect()
            });
        }
    };
    read.into_iter()
        .flatten()
        .filter(|&register| register != FRAME_POINTER)
        .collect()
}

fn case(object: &Object, region: Region, offset: Register) -> String {
    let name = match region {
        Region::Number | Region::Answer(_) => return range(offset),
        _ if region.is_number_like() && offset.as_constant().is_some() => return range(offset),
        Region::Argument(_) => return "argument".to_owned(),
        Region::Arena => return "arena".to_owned(),
        Region::Typed(pointer) => {
            let (trust, path) = (pointer.trust.name(), object.path_of(pointer.to));
            format!(
                "{trust}({})",
                if path.is_empty() {
                    object.spell(pointer.to)
                } else {
                    path
                }
            )
        }
        Region::Unmodelled(_) => return "unknown".to_owned(),
        Region::Stack(_) => "stack".to_owned(),
        Region::Context(_) => "context".to_owned(),
        Region::View(fields, _) => fields.0.name.to_owned(),
        Region::Packet => "packet".to_owned(),
        Region::PacketEnd => "packet_end".to_owned(),
        Region::Metadata => "metadata".to_owned(),
        Region::Map(map) => format!("map({})", object.map(map).name),
        Region::MapKey(map) => format!("key({})", object.map(map).name),
        Region::MapValue(map) => format!("value({})", object.map(map).name),
        Region::Data(section) => object.section(section).name.clone(),
        Region::Record(size) => format!("record({size})"),
        Region::Memory(bytes) => format!("buffer({})", bytes.size),
        Region::Attached { .. } => "buffer".to_owned(),
        Region::Function(function) => object.function(function).name.clone(),
        Region::Dynptr(_) | Region::LentDynptr { .. } => "dynptr".to_owned(),
        Region::Iterator(_) => "iterator".to_owned(),
    };
    match offset.as_constant() {
        Some(0) => name,
        Some(constant) => format!("{name}{:+}", constant as i64),
        None => format!("{name}+{}", range(offset)),
    }
}

fn range(range: Register) -> String {
    match signed_range(range.whole()) {
        (i64::MIN, i64::MAX) => "any".to_owned(),
        (least, greatest) if least == greatest => least.to_string(),
        (least, greatest) => format!("[{least},{greatest}]"),
    }
}
