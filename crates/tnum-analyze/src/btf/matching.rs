//! When a loader takes a type of the kernel for the one that a relocation names.
//!
//! The rules are libbpf's. Any other answer would make the branch that really runs look dead.

use std::mem::discriminant;

use super::types::{Btf, MAX_DEPTH, Shape, TypeId};

pub(super) fn is_same_kind(ours: &Shape, theirs: &Shape) -> bool {
    match (ours, theirs) {
        (Shape::Record { is_union: a, .. }, Shape::Record { is_union: b, .. }) => a == b,
        _ => discriminant(ours) == discriminant(theirs),
    }
}

/// For a question about a whole type: what it points to, holds, takes and returns must match too.
pub(super) fn types_match(local: &Btf, ours: TypeId, kernel: &Btf, theirs: TypeId) -> bool {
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
                pending.extend(
                    parameters
                        .iter()
                        .copied()
                        .zip(their_parameters.iter().copied()),
                );
            }
            (a, b) if is_same_kind(a, b) => {}
            _ => return false,
        }
    }
    false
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
                let [a, b] = [(local, ours), (kernel, theirs)]
                    .map(|(btf, id)| btf.name(btf.aliases(id).last().unwrap_or(id)));
                return a.is_empty() || b.is_empty() || without_flavor(&a) == without_flavor(&b);
            }
            (a, b) => return discriminant(a) == discriminant(b),
        }
    }
    false
}

/// `task_struct___old` stands for `task_struct`.
pub(super) fn without_flavor(name: &str) -> &str {
    let is_separator = |part: &[u8]| matches!(part, [before, b'_', b'_', b'_', after] if *before != b'_' && *after != b'_');
    let found = name.as_bytes().windows(5).rposition(is_separator);
    found.map_or(name, |at| &name[..=at])
}
