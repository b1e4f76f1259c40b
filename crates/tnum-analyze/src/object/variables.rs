//! The variables that an object's BTF declares.

use rustc_hash::FxHashMap;

use super::elf::Symbol;
use crate::btf::types::{Btf, Shape, TypeId};

/// By section and name, and by offset too, as a linked object may have two statics with one name.
pub(super) struct Variables(FxHashMap<(String, String, Option<u64>), TypeId>);

impl Variables {
    pub(super) fn new(btf: &Btf) -> Self {
        let mut all = FxHashMap::default();
        for (id, each) in btf.all() {
            let Shape::Section { variables } = &each.shape else {
                continue;
            };
            for &(variable, offset) in variables {
                for offset in [Some(offset.into()), None] {
                    let (section, name) =
                        (btf.name(id).into_owned(), btf.name(variable).into_owned());
                    all.insert((section, name, offset), variable);
                }
            }
        }
        Self(all)
    }

    pub(super) fn find(&self, section: &str, symbol: &Symbol) -> Option<TypeId> {
        let at = |offset| {
            self.0
                .get(&(section.to_owned(), symbol.name.to_string(), offset))
        };
        at(Some(symbol.value)).or_else(|| at(None)).copied()
    }
}
