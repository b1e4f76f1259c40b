//! The functions and variables of the kernel that an object uses.

use crate::btf::kernel::Index;
use crate::btf::matching::{types_match, without_flavor};
use crate::btf::types::{Btf, Shape, TypeId};
use crate::contract::Contract;
use crate::contract::kfuncs::{self, Prototype};

#[derive(Clone, Debug)]
pub(crate) struct External {
    pub(crate) name: String,
    /// Its function or variable in the object's BTF. 0 if that has none.
    pub(crate) declared: TypeId,
    /// Whether its address is 0 in a kernel that lacks it.
    pub(crate) is_weak: bool,
    pub(crate) found: Found,
    /// For a function. The error says what is not modelled.
    pub(crate) contract: Result<Contract, String>,
}

/// What the kernel's BTF has for a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    /// No kernel has been named, or the symbol may be in a module.
    Perhaps,
    No,
    /// A loader does not load an object that asks for it.
    Refused,
    Yes(TypeId),
}

impl External {
    pub(super) fn new(
        name: &str,
        declared: TypeId,
        is_weak: bool,
        local: &Btf,
        kernel: Option<&Index>,
    ) -> Self {
        let found = match kernel.map(|kernel| find(name, declared, local, kernel)) {
            Some(Found::No) if !is_weak => Found::Refused,
            found => found.unwrap_or(Found::Perhaps),
        };
        let (btf, function) = match (found, kernel) {
            (Found::Yes(id), Some(kernel)) => (&kernel.btf, id),
            _ => (local, declared),
        };
        let prototype = Prototype {
            btf,
            function,
            is_declared: found == Found::Perhaps,
            kernel,
        };
        let contract = match found {
            Found::No | Found::Refused => {
                Err("this kernel has no function of that name and prototype".to_owned())
            }
            _ => kfuncs::contract(without_flavor(name), prototype),
        };
        Self {
            name: name.to_owned(),
            declared,
            is_weak,
            found,
            contract,
        }
    }
}

/// As libbpf does: a function goes by its name without a flavor, and a variable by its whole name.
fn find(name: &str, declared: TypeId, local: &Btf, kernel: &Index) -> Found {
    let btf = &kernel.btf;
    let is_function = matches!(local.get(declared).shape, Shape::Function { .. });
    let found = match local.shape(declared) {
        // A symbol with no type is looked up among all addresses, which BTF does not list.
        Shape::Void => return Found::Perhaps,
        _ if is_function => kernel.function(without_flavor(name)),
        _ => kernel.find(name, |shape| matches!(shape, Shape::Variable(_))),
    };
    let prototype = |btf: &Btf, id| match btf.get(id).shape {
        Shape::Function { prototype, .. } => prototype,
        _ => id,
    };
    match found {
        Some(id) if types_match(local, prototype(local, declared), btf, prototype(btf, id)) => {
            Found::Yes(id)
        }
        None if !btf.has_all_modules() => Found::Perhaps,
        Some(_) if !is_function => Found::Refused,
        _ => Found::No,
    }
}
