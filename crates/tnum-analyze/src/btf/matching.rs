//! When a loader takes a type of the kernel for the one that a relocation names.
//!
//! The rules are libbpf's. Any other answer would make the branch that really runs look dead.

use std::cell::Cell;
use std::mem::discriminant;

use super::types::{Btf, MAX_DEPTH, Member, Name, Shape, TypeId};

pub(super) fn is_same_kind(ours: &Shape, theirs: &Shape) -> bool {
    match (ours, theirs) {
        (Shape::Record { is_union: a, .. }, Shape::Record { is_union: b, .. }) => a == b,
        _ => discriminant(ours) == discriminant(theirs),
    }
}

/// For a question about a whole type: what it points to, holds, takes and returns must match too.
pub(crate) fn types_match(local: &Btf, ours: TypeId, kernel: &Btf, theirs: TypeId) -> bool {
    let mut pending = vec![(ours, theirs)];
    // The bound stops a damaged type that holds itself.
    for _ in 0..MAX_DEPTH * MAX_DEPTH {
        let Some((ours, theirs)) = pending.pop() else {
            return true;
        };
        match (local.shape(ours), kernel.shape(theirs)) {
            (&Shape::Pointer(a), &Shape::Pointer(b))
            | (&Shape::Array { element: a, .. }, &Shape::Array { element: b, .. }) => {
                pending.push((a, b))
            }
            (
                Shape::Prototype { result, parameters },
                Shape::Prototype {
                    result: their_result,
                    parameters: their_parameters,
                },
            ) => {
                if parameters.len() != their_parameters.len()
                    || pending.len() > MAX_DEPTH * MAX_DEPTH
                {
                    return false;
                }
                pending.push((*result, *their_result));
                let pairs = parameters.iter().zip(their_parameters);
                pending.extend(pairs.map(|(ours, theirs)| (ours.1, theirs.1)));
            }
            (Shape::Float { .. }, _) => return false,
            (a, b) if is_same_kind(a, b) => {}
            _ => return false,
        }
    }
    false
}

/// For `bpf_core_type_matches`: names, sizes and members must match too, but not behind a pointer.
pub(super) fn is_same_type(local: &Btf, ours: TypeId, kernel: &Btf, theirs: TypeId) -> bool {
    Comparison {
        local,
        kernel,
        steps: Cell::new(0),
    }
    .types(ours, theirs, false, 0)
}

struct Comparison<'a> {
    local: &'a Btf,
    kernel: &'a Btf,
    /// Counted so that a damaged type cannot take for ever.
    steps: Cell<u32>,
}

impl Comparison<'_> {
    fn names(&self, ours: Name, theirs: Name) -> bool {
        self.steps.set(self.steps.get().saturating_add(1));
        self.steps.get() < 10_000_000
            && without_flavor(&self.local.text(ours)) == without_flavor(&self.kernel.text(theirs))
    }

    fn types(&self, ours: TypeId, theirs: TypeId, is_behind_pointer: bool, depth: usize) -> bool {
        use Shape::*;
        let (a, b) = (self.local.bare(ours), self.kernel.bare(theirs));
        let (a, b) = (self.local.get(a), self.kernel.get(b));
        let inner = |a, b| self.types(a, b, is_behind_pointer, depth + 1);
        if depth == MAX_DEPTH || !self.names(a.name, b.name) {
            return false;
        }
        match (&a.shape, &b.shape) {
            (Void, Void) => true,
            (Forward { is_union: a }, Forward { is_union: b }) => a == b,
            (Forward { is_union: a }, Record { is_union: b, .. })
            | (Record { is_union: a, .. }, Forward { is_union: b }) => is_behind_pointer && a == b,
            (
                Integer { size, signed },
                Integer {
                    size: their_size,
                    signed: is_signed,
                },
            ) => (size, signed) == (their_size, is_signed),
            (&Pointer(a), &Pointer(b)) => self.types(a, b, true, depth + 1),
            (
                &Array { element, length },
                &Array {
                    element: other,
                    length: count,
                },
            ) => length == count && inner(element, other),
            (
                Enum { size, values, .. },
                Enum {
                    size: their_size,
                    values: all,
                    ..
                },
            ) => {
                let is_there = |ours: &(Name, u64)| all.iter().any(|it| self.names(ours.0, it.0));
                size == their_size && values.len() <= all.len() && values.iter().all(is_there)
            }
            (Record { members, .. }, Record { members: all, .. }) => {
                let is_there = |ours: &Member| {
                    (all.iter())
                        .any(|it| self.names(ours.name, it.name) && inner(ours.type_id, it.type_id))
                };
                is_same_kind(&a.shape, &b.shape)
                    && (is_behind_pointer
                        || (members.len() <= all.len() && members.iter().all(is_there)))
            }
            (
                Prototype { result, parameters },
                Prototype {
                    result: other,
                    parameters: all,
                },
            ) => {
                parameters.len() == all.len()
                    && inner(*result, *other)
                    && parameters.iter().zip(all).all(|(a, b)| inner(a.1, b.1))
            }
            _ => false,
        }
    }
}

/// For a field: any two pointers match, and so do a struct and a union, but enums go by name.
pub(super) fn fields_match(
    local: &Btf,
    mut ours: TypeId,
    kernel: &Btf,
    mut theirs: TypeId,
) -> bool {
    for _ in 0..MAX_DEPTH {
        match (local.shape(ours), kernel.shape(theirs)) {
            (&Shape::Array { element: a, .. }, &Shape::Array { element: b, .. }) => {
                (ours, theirs) = (a, b)
            }
            (Shape::Enum { .. }, Shape::Enum { .. }) => {
                let [a, b] =
                    [(local, ours), (kernel, theirs)].map(|(btf, id)| btf.name(btf.bare(id)));
                return a.is_empty() || b.is_empty() || without_flavor(&a) == without_flavor(&b);
            }
            (a, b) => return discriminant(a) == discriminant(b),
        }
    }
    false
}

/// `task_struct___old` stands for `task_struct`.
pub(crate) fn without_flavor(name: &str) -> &str {
    let is_separator = |part: &[u8]| matches!(part, [before, b'_', b'_', b'_', after] if *before != b'_' && *after != b'_');
    let found = name.as_bytes().windows(5).rposition(is_separator);
    found.map_or(name, |at| &name[..=at])
}
