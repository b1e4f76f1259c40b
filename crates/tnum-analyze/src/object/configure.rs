//! What a loader may change before it loads an object: constants, and CO-RE relocations.

use rustc_hash::{FxHashMap, FxHashSet};
use tnum_model::isa::{Instruction, Operand};

use super::contents::{Link, Object, Slot};
use super::symbols::External;
use crate::btf::kernel::{Answer, Index, Kernel};
use crate::btf::types::TypeId;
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
        let find = |old: &External| {
            External::new(
                &old.name,
                old.declared,
                old.is_weak,
                &self.btf,
                Some(kernel),
            )
        };
        self.externals = self.externals.iter().map(find).collect();
        let contested = self.contested_roots(kernel);
        for slot in &mut self.code {
            let Link::Relocated(relocation) = slot.link else {
                continue;
            };
            slot.link = match kernel.answer(&relocation, &self.btf) {
                Answer::Value(_, 1..)
                    if relocation.question.has_default()
                        && contested.contains(&relocation.root) =>
                {
                    Link::Unmodelled(
                        "the kernel has several types of this name, and the loader's choice depends on the order of the relocations",
                    )
                }
                Answer::Value(value, root) => {
                    match patch(slot, value, |size| {
                        relocation.resize(&self.btf, &kernel.btf, root, size)
                    }) {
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

    /// The types for which no one type of the kernel has all that is asked. libbpf keeps to those
    /// that have matched so far.
    fn contested_roots(&self, kernel: &Index) -> FxHashSet<TypeId> {
        let mut common: FxHashMap<TypeId, Vec<TypeId>> = FxHashMap::default();
        for slot in &self.code {
            if let Link::Relocated(relocation) = slot.link
                && let rivals @ [_, ..] = &kernel.rivals(&relocation, &self.btf)[..]
            {
                let left = common
                    .entry(relocation.root)
                    .or_insert_with(|| rivals.to_vec());
                left.retain(|id| rivals.binary_search(id).is_ok());
            }
        }
        common.retain(|_, left| left.is_empty());
        common.into_keys().collect()
    }
}

/// `resize` gives the size of an access to the field in the kernel.
pub(super) fn patch(slot: &mut Slot, answer: u64, resize: impl Fn(u8) -> Option<u8>) -> Option<()> {
    let is_field = slot.awaits_field();
    match &mut slot.instruction {
        Instruction::Alu { src, .. } => *src = Operand::Immediate(answer as i32),
        Instruction::LoadWide { value, .. } => *value = answer,
        Instruction::Load { at, .. }
        | Instruction::Store { at, .. }
        | Instruction::Atomic { at, .. } => {
            at.offset = answer.try_into().ok()?;
            if is_field {
                at.size = resize(at.size)?;
            }
        }
        _ => return None,
    }
    Some(())
}
