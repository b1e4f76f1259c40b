//! Which operation of a `struct_ops` table each program is.

use rustc_hash::FxHashSet;

use super::code::Layout;
use super::contents::Object;
use super::elf::Elf;
use super::variables::Variables;
use crate::btf::types::{Member, TypeId};

pub(super) fn assign(elf: &Elf, layout: &Layout, declared: &Variables, object: &mut Object) {
    if elf.operations.is_empty() {
        return;
    }
    let variables = elf.symbols.iter().filter(|symbol| symbol.is_variable);
    let mut tables: Vec<_> = variables.collect();
    tables.sort_by_key(|it| (it.section, it.value));
    let mut assigned = FxHashSet::default();
    for pointer in &elf.operations {
        let (btf, place) = (&object.btf, (Some(pointer.section), pointer.offset));
        let operation = || {
            let before = &tables[..tables.partition_point(|it| (it.section, it.value) <= place)];
            let symbol = before.last().filter(|table| table.section == place.0)?;
            let (section, start) = (&elf.sections[pointer.section].name, symbol.value);
            let table = btf.bare(declared.find(section, symbol)?);
            let member = (btf.members(table).iter())
                .find(|member| u64::from(member.bit_offset / 8) == pointer.offset - start)?;
            Some((table, *member))
        };
        let (symbol, operation) = (&elf.symbols[pointer.symbol], operation());
        if let Some(pc) = (symbol.section).and_then(|section| layout.locate(section, symbol.value))
        {
            let function = object.function_at(pc) as usize;
            let program = &mut object.functions[function];
            let name = |(table, member): (TypeId, Member)| {
                (btf.structure_name(table), btf.text(member.name))
            };
            // It may serve as different operations in tables of which the loader picks one.
            let agrees =
                assigned.insert(function) || program.operation.map(name) == operation.map(name);
            program.operation = operation.filter(|_| agrees);
        }
    }
}
