//! What a loader may change before it loads an object: constants, and CO-RE relocations.

use tnum_model::isa::{Instruction, Operand};

use super::contents::{Link, Object, Slot};
use super::symbols::External;
use crate::btf::kernel::{Answer, Kernel};
use crate::error::{Result, refuse};

impl Object {
    /// The names of the variables that [`set`](Self::set) can change.
    pub fn constants(&self) -> impl Iterator<Item = &str> {
        let read_only = self.data.iter().filter(|data| data.constants.is_some());
        read_only
            .flat_map(|data| &data.variables)
            .map(|variable| &*variable.name)
    }

    /// Gives the read-only variable of this name, if there is one, a value. `None` lets it have any.
    pub fn set(&mut self, name: &str, value: Option<i128>) -> Result<()> {
        for data in &mut self.data {
            for variable in data.variables.iter().filter(|each| each.name == name) {
                let Some(constants) = &mut data.constants else {
                    refuse!("`{name}` is not `const`, so it is always taken to hold anything");
                };
                let bytes =
                    &mut constants[variable.bytes.start as usize..variable.bytes.end as usize];
                let (size, bits) = (bytes.len(), 8 * bytes.len());
                match value {
                    None => bytes.fill(None),
                    Some(_) if !(1..=8).contains(&size) => {
                        refuse!("`{name}` has {size} bytes, so it can only be set to `any`")
                    }
                    Some(value) if !(-(1 << (bits - 1))..1 << bits).contains(&value) => {
                        refuse!("{value} does not fit in `{name}`, which has {bits} bits")
                    }
                    Some(value) => bytes.copy_from_slice(&value.to_le_bytes().map(Some)[..size]),
                }
            }
        }
        Ok(())
    }

    /// Takes the answers to CO-RE relocations, and the types of arguments and symbols, from a kernel.
    pub fn relocate(&mut self, kernel: &Kernel) {
        let kernel = &kernel.index;
        self.kernel = Some(kernel.clone());
        let find = |old: &External| External::new(&old.name, old.declared, old.is_weak, self);
        self.externals = self.externals.iter().map(find).collect();
        for slot in &mut self.code {
            let Link::Relocated(relocation) = slot.link else {
                continue;
            };
            slot.link = match kernel.answer(&relocation, &self.btf) {
                Answer::Value(value, root) => {
                    match patch(slot, value, || kernel.field_sizes(&relocation, &self.btf)) {
                        Some(()) => Link::Resolved(relocation, root),
                        None => Link::Unmodelled(
                            "the field's place in this kernel does not fit the instruction",
                        ),
                    }
                }
                Answer::Missing => Link::Unmodelled(
                    "it uses a field or an enumerator that this kernel does not have",
                ),
                Answer::Open => continue,
            };
        }
    }
}

/// `sizes` gives the size of the field in the object and in the kernel.
pub(super) fn patch(
    slot: &mut Slot,
    answer: u64,
    sizes: impl Fn() -> Option<(u64, u64)>,
) -> Option<()> {
    let is_field = slot.awaits_field();
    match &mut slot.instruction {
        Instruction::Alu { src, .. } => *src = Operand::Immediate(answer as i32),
        Instruction::LoadWide { value, .. } => *value = answer,
        Instruction::Load { at, .. }
        | Instruction::Store { at, .. }
        | Instruction::Atomic { at, .. } => {
            at.offset = answer.try_into().ok()?;
            let (ours, theirs) = if is_field { sizes()? } else { (0, 0) };
            if ours != theirs {
                let can_resize = ours == at.size.into() && matches!(theirs, 1 | 2 | 4 | 8);
                at.size = can_resize.then_some(theirs as u8)?;
            }
        }
        _ => return None,
    }
    Some(())
}
