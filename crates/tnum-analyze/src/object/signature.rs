//! What a global function may assume of its arguments, from its BTF.

use rustc_hash::FxHashMap;

use super::contents::Parameter;
use crate::btf::types::{Btf, Shape, TypeId};

/// The parameters of each global function, by name.
///
/// A function with a parameter that no kernel accepts is left out, and so is followed at each call.
pub(super) fn global_functions(btf: &Btf) -> FxHashMap<String, Vec<Parameter>> {
    let mut tags = FxHashMap::<_, Vec<_>>::default();
    for (id, each) in btf.all() {
        if let Shape::DeclarationTag { target, index } = each.shape {
            tags.entry((target, index)).or_default().push(id);
        }
    }
    let signature = |function: TypeId| {
        let Shape::Function {
            prototype,
            is_global: true,
        } = btf.get(function).shape
        else {
            return None;
        };
        let Shape::Prototype { parameters, .. } = btf.shape(prototype) else {
            return None;
        };
        let read = |(index, &id)| {
            let tags = tags.get(&(function, index)).map_or(&[][..], Vec::as_slice);
            parameter(btf, id, |wanted| {
                tags.iter().any(|&tag| btf.name(tag) == wanted)
            })
            .filter(|_| index < 5)
        };
        let parameters = (0..).zip(parameters).map(read).collect::<Option<_>>()?;
        Some((btf.name(function).into_owned(), parameters))
    };
    btf.all().filter_map(|(id, _)| signature(id)).collect()
}

fn parameter(btf: &Btf, id: TypeId, has_tag: impl Fn(&str) -> bool) -> Option<Parameter> {
    Some(match *btf.shape(id) {
        Shape::Integer { .. } | Shape::Enum { .. } => Parameter::Number,
        Shape::Pointer(_) if has_tag("arg:ctx") => Parameter::Context,
        Shape::Pointer(_) if has_tag("arg:trusted") || has_tag("arg:untrusted") => {
            Parameter::Kernel
        }
        Shape::Pointer(_) if has_tag("arg:arena") => return None,
        Shape::Pointer(to) if btf.aliases(to).any(|id| btf.name(id) == "bpf_dynptr") => {
            Parameter::Dynptr
        }
        Shape::Pointer(to) => Parameter::Memory {
            size: btf.size(to)?,
            may_be_null: !has_tag("arg:nonnull"),
        },
        _ => return None,
    })
}
