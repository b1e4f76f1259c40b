//! What the object's BTF says of its own functions.

use rustc_hash::FxHashMap;

use super::contents::Parameter;
use crate::btf::types::{Btf, Shape, TypeId, WHOLE};

#[derive(Default)]
pub(super) struct Declaration {
    pub(super) type_id: TypeId,
    /// What it may assume of its arguments. A function that is not global has none, and nor has one
    /// with a parameter that no kernel accepts. Those are followed at each call.
    pub(super) signature: Option<Vec<Parameter>>,
    /// The function that runs if it throws.
    pub(super) handler: Option<String>,
}

/// By name. Those of the kernel that the object calls are among them.
pub(super) fn declarations(btf: &Btf) -> FxHashMap<String, Declaration> {
    let tags = btf.declaration_tags();
    let declaration = |type_id: TypeId| {
        let Shape::Function { is_global, .. } = btf.get(type_id).shape else {
            return None;
        };
        let tags = |index| tags.get(&(type_id, index)).into_iter().flatten();
        let read = |(index, &(_, id))| {
            let has_tag = |wanted: &str| tags(index).any(|&tag| btf.text(tag) == wanted);
            parameter(btf, id, has_tag).filter(|_| index < 5)
        };
        let (_, parameters) = btf.prototype(type_id)?;
        let signature: Option<_> = (0..).zip(parameters).map(read).collect();
        let handler = |&tag| {
            Some(
                btf.text(tag)
                    .strip_prefix("exception_callback:")?
                    .to_owned(),
            )
        };
        let declaration = Declaration {
            type_id,
            signature: signature.filter(|_| is_global),
            handler: tags(WHOLE).find_map(handler),
        };
        Some((btf.name(type_id).into_owned(), declaration))
    };
    btf.all().filter_map(|(id, _)| declaration(id)).collect()
}

fn parameter(btf: &Btf, id: TypeId, has_tag: impl Fn(&str) -> bool) -> Option<Parameter> {
    let Some(to) = btf.pointee(id).map(|to| btf.bare(to)) else {
        return btf.is_number(id).then_some(Parameter::Number);
    };
    Some(if has_tag("arg:ctx") {
        Parameter::Context
    } else if has_tag("arg:trusted") {
        let may_be_null = has_tag("arg:nullable");
        Parameter::Trusted { to, may_be_null }
    } else if has_tag("arg:untrusted") {
        Parameter::Untrusted(to)
    } else if has_tag("arg:arena") {
        // The function has to cast it before it uses it.
        Parameter::Number
    } else if btf.name(to) == "bpf_dynptr" {
        Parameter::Dynptr
    } else {
        Parameter::Memory {
            to,
            size: btf.size(to)?,
            may_be_null: !has_tag("arg:nonnull"),
        }
    })
}
