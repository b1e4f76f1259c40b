//! What a type is called, and what lies at an offset in it.

use super::matching::without_flavor;
use super::types::{Btf, MAX_DEPTH, Shape, TypeId};

/// A type, or a member or element inside it.
pub(crate) struct Part {
    /// The members that lead to it, such as `.scx.slice`. Elements and unnamed members add nothing.
    pub(crate) path: String,
    pub(crate) start: u64,
    pub(crate) type_id: TypeId,
    /// Whether its bytes may be those of another member.
    pub(crate) is_in_union: bool,
}

impl Btf {
    pub(crate) fn is_number(&self, id: TypeId) -> bool {
        matches!(self.shape(id), Shape::Integer { .. } | Shape::Enum { .. })
    }

    /// The name of a struct or a union, with or without its members, as the kernel has it.
    pub(crate) fn structure_name(&self, id: TypeId) -> Option<String> {
        let name = self.name(self.bare(id));
        // The kernel has this flavor itself, for what may not yet be used as the plain type.
        let name = match name.ends_with("___init") {
            true => &name,
            false => without_flavor(&name),
        };
        matches!(self.shape(id), Shape::Record { .. } | Shape::Forward { .. })
            .then(|| name.to_owned())
    }

    /// Whether the type has a tag such as `__user`.
    pub(crate) fn has_tag(&self, id: TypeId, tag: &str) -> bool {
        (self.aliases(id))
            .any(|id| matches!(self.get(id).shape, Shape::TypeTag(_)) && self.name(id) == tag)
    }

    pub(crate) fn is_const(&self, id: TypeId) -> bool {
        (self.aliases(id))
            .any(|id| matches!(self.get(id).shape, Shape::Qualified { is_const: true, .. }))
    }

    /// What an array holds under all of its dimensions, and how many. Any other type is one element.
    pub(crate) fn elements(&self, mut id: TypeId) -> (TypeId, u32) {
        let mut count = 1u32;
        for _ in 0..MAX_DEPTH {
            let Shape::Array { element, length } = *self.shape(id) else {
                break;
            };
            (id, count) = (element, count.saturating_mul(length));
        }
        (id, count)
    }

    /// If it is, or ends in, an array of no stated length, the type of its elements.
    pub(crate) fn endless_element(&self, id: TypeId) -> Option<TypeId> {
        let last = self.members(id).last().map_or(id, |member| member.type_id);
        match *self.shape(last) {
            Shape::Array { element, length: 0 } => Some(element),
            _ => None,
        }
    }

    /// Whether it holds nothing but numbers, so that any bytes make a good value of it.
    pub(crate) fn is_plain_data(&self, id: TypeId) -> bool {
        let mut pending = vec![id];
        // The bound stops a damaged type that holds itself.
        for _ in 0..MAX_DEPTH * MAX_DEPTH {
            let Some(id) = pending.pop() else { return true };
            match self.shape(id) {
                Shape::Integer { .. } | Shape::Enum { .. } => {}
                &Shape::Array { element, length } if length > 0 => pending.push(element),
                Shape::Record { members, .. } if pending.len() < MAX_DEPTH * MAX_DEPTH => {
                    pending.extend(members.iter().map(|member| member.type_id))
                }
                _ => return false,
            }
        }
        false
    }

    /// The type itself, and then each part that holds the byte at an offset, from the outside in. Of
    /// the members of a union that is the first, as in the verifier.
    pub(crate) fn parts(&self, type_id: TypeId, offset: u64) -> Vec<Part> {
        let whole = Part {
            path: String::new(),
            start: 0,
            type_id,
            is_in_union: false,
        };
        let inner = |outer: &Part| self.part_at(outer, offset - outer.start);
        (std::iter::successors(Some(whole), inner).take(MAX_DEPTH)).collect()
    }

    fn part_at(&self, outer: &Part, offset: u64) -> Option<Part> {
        let (name, start, type_id, is_shared) = match self.shape(outer.type_id) {
            &Shape::Array { element, .. } => {
                let within = offset.checked_rem(self.size(element)?.into())?;
                (0, offset - within, element, false)
            }
            Shape::Record {
                members, is_union, ..
            } => {
                let (_, member) = (1..).zip(members).find(|&(count, member)| {
                    let within = offset.checked_sub((member.bit_offset / 8).into());
                    let size = self.size(member.type_id).unwrap_or(0);
                    let is_endless = size == 0 && count == members.len();
                    member.bits == 0 && within.is_some_and(|at| at < size.into() || is_endless)
                })?;
                let (start, is_shared) = (member.bit_offset / 8, *is_union && members.len() > 1);
                (member.name, start.into(), member.type_id, is_shared)
            }
            _ => return None,
        };
        Some(Part {
            path: match &*self.text(name) {
                "" => outer.path.clone(),
                name => format!("{}.{name}", outer.path),
            },
            start: outer.start + start,
            type_id,
            is_in_union: outer.is_in_union || is_shared,
        })
    }

    /// The type much as C writes it, with no qualifiers.
    pub(crate) fn spell(&self, mut id: TypeId) -> String {
        let mut after = String::new();
        for _ in 0..MAX_DEPTH {
            let name = self.name(id);
            match self.get(id).shape {
                Shape::Pointer(inner) => (id, after) = (inner, format!(" *{}", after.trim_start())),
                Shape::Array { element, length } => {
                    (id, after) = (element, format!("{after}[{length}]"))
                }
                Shape::Qualified { inner, .. } | Shape::TypeTag(inner) | Shape::Variable(inner) => {
                    id = inner
                }
                Shape::Record { is_union, .. } => {
                    let keyword = if is_union { "union" } else { "struct" };
                    let name = self.structure_name(id).unwrap_or_default();
                    return format!("{keyword} {name}").trim_end().to_owned() + &after;
                }
                Shape::Forward { .. } => return format!("struct {}{after}", without_flavor(&name)),
                Shape::Enum { .. } => return format!("enum {name}{after}"),
                Shape::Prototype { .. } => return format!("function{after}"),
                Shape::Void => break,
                _ => return format!("{name}{after}"),
            }
        }
        format!("void{after}")
    }
}
