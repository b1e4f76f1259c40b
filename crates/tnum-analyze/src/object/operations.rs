//! Which operation of a `struct_ops` table each program is.

use rustc_hash::FxHashMap;

use super::code::Layout;
use super::contents::Object;
use super::elf::Elf;
use crate::btf::types::TypeId;

/// `declared` gives the type of a variable, by its section and name.
pub(super) fn assign(
    elf: &Elf,
    layout: &Layout,
    declared: &FxHashMap<(String, String), TypeId>,
    object: &mut Object,
) {
    if elf.operations.is_empty() {
        return;
    }
    let variables = elf.symbols.iter().filter(|symbol| symbol.is_variable);
    let mut tables: Vec<_> = variables
        .map(|it| (it.section, it.value, &it.name))
        .collect();
    tables.sort_unstable();
    for pointer in &elf.operations {
        let (btf, place) = (&object.btf, (Some(pointer.section), pointer.offset));
        let operation = || {
            let before = &tables[..tables.partition_point(|it| (it.0, it.1) <= place)];
            let &(_, start, name) = before.last().filter(|table| table.0 == place.0)?;
            let section = elf.sections[pointer.section].name.to_string();
            let table = btf.bare(*declared.get(&(section, name.to_string()))?);
            let member = (btf.members(table).iter())
                .find(|member| u64::from(member.bit_offset / 8) == pointer.offset - start)?;
            Some((table, *member))
        };
        let (symbol, operation) = (&elf.symbols[pointer.symbol], operation());
        if let Some(pc) = (symbol.section).and_then(|section| layout.locate(section, symbol.value))
        {
            let function = object.function_at(pc) as usize;
            let program = &mut object.functions[function];
            // A loader refuses a program that serves as two different operations.
            program.operation = program.operation.or(operation);
        }
    }
}
