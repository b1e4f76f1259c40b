//! What the object and the kernel's BTF know of the type behind a pointer.

use super::contents::Object;
use super::special::Special;
use crate::btf::types::{Btf, Shape, TypeId};
use crate::contract::Class;
use crate::pointer::Type;

/// Stands for the size of a type that ends in an array of no stated length.
const ENDLESS: u64 = 1 << 24;

impl Object {
    /// The kernel's own type in place of a name or a declaration, if its BTF has one.
    pub(crate) fn resolve(&self, to: Type) -> Type {
        let (Type::Declared(_) | Type::Named(_), Some(kernel)) = (to, &self.kernel) else {
            return to;
        };
        let found = (self.structure_name(to)).and_then(|name| kernel.structure(&name));
        found.map_or(to, Type::Kernel)
    }

    /// Where a type is described, if it is.
    pub(crate) fn definition(&self, to: Type) -> Option<(&Btf, TypeId)> {
        match to {
            Type::Kernel(id) => Some((&self.kernel.as_ref()?.btf, id)),
            Type::Declared(id) | Type::Own(id) => Some((&self.btf, id)),
            Type::Field(pc) => Some((
                &self.btf,
                self.slot(pc).relocation()?.field_type(&self.btf)?,
            )),
            Type::Named(_) | Type::Void => None,
        }
    }

    pub(crate) fn structure_name(&self, to: Type) -> Option<String> {
        match (to, self.definition(to)) {
            (Type::Named(name), _) => Some(name.to_owned()),
            (_, definition) => definition.and_then(|(btf, id)| btf.structure_name(id)),
        }
    }

    /// What the paths of a type's parts start with: its name, or that of the field that it is.
    pub(crate) fn path_of(&self, to: Type) -> String {
        let field = match to {
            Type::Field(pc) => self
                .slot(pc)
                .relocation()
                .map(|field| field.subject(&self.btf)),
            _ => None,
        };
        (field.or_else(|| self.structure_name(to))).unwrap_or_default()
    }

    pub(crate) fn spell(&self, to: Type) -> String {
        match (to, self.definition(to)) {
            (Type::Named(name), _) => format!("struct {name}"),
            (_, Some((btf, id))) => btf.spell(id),
            _ => "void".to_owned(),
        }
    }

    /// How many bytes can be reached through a pointer to it.
    pub(crate) fn size_of(&self, to: Type) -> Option<u64> {
        let Some((btf, id)) = self.definition(to) else {
            return (to == Type::Void).then_some(ENDLESS);
        };
        match to {
            Type::Own(_) => btf.size(id).map(u64::from),
            // The kernel follows no array of pointers past the end of its structure.
            _ if btf
                .endless_element(id)
                .is_some_and(|it| btf.pointee(it).is_none()) =>
            {
                Some(ENDLESS)
            }
            // A bit field is read with whichever width the kernel's layout needs.
            Type::Field(_) if btf.is_number(id) => Some(btf.size(id)?.max(8).into()),
            _ => btf.size(id).map(u64::from),
        }
    }

    /// The type behind a kptr. The kernel looks for its name among its own types first.
    pub(crate) fn pointee(&self, field: Special) -> Type {
        let id = field.target;
        let has_specials = self.specials.get(&id).is_some_and(|all| !all.is_empty());
        let is_own = field.class == Class::PerCpuReference
            || has_specials
            || self.allocated.contains(&id)
            || (self.kernel.as_ref()).is_some_and(|kernel| kernel.btf.has_all_modules());
        match self.resolve(Type::Declared(id)) {
            Type::Declared(_) if is_own && matches!(self.btf.shape(id), Shape::Record { .. }) => {
                Type::Own(id)
            }
            found => found,
        }
    }

    /// Whether the programs are for arm64, or for x86-64. `None` if nothing shows which.
    pub(crate) fn is_for_arm64(&self) -> Option<bool> {
        let names = ["user_pt_regs", "pt_regs"];
        let has = |name| match &self.kernel {
            Some(kernel) => kernel.structure(name).is_some(),
            None => (self.btf.all())
                .any(|(id, each)| self.btf.text(each.name) == name && self.btf.size(id).is_some()),
        };
        names.into_iter().position(has).map(|index| index == 0)
    }
}
