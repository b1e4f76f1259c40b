//! The definitions of maps, in BTF or in the older `struct bpf_map_def`.

use tnum_model::helpers::MapType;

use super::contents::Map;
use super::special::Finder;
use crate::btf::types::{Btf, Shape, TypeId};
use crate::bytes::Reader;
use crate::error::{Error, Result, refuse};

impl Map {
    pub(crate) fn new(name: &str, [map_type, key_size, value_size, max_entries]: [u32; 4]) -> Self {
        Self {
            name: name.to_owned(),
            map_type: MapType(map_type),
            key_size,
            value_size,
            max_entries,
            flags: 0,
            inner: None,
            specials: Vec::new(),
        }
    }
}

/// Only the first four fields are the same in every loader's structure.
pub(super) fn legacy(name: &str, definition: &[u8]) -> Result<Map> {
    match Reader(definition).words() {
        Some(fields) => Ok(Map::new(name, fields)),
        None => refuse!("the definition of map `{name}` is cut short"),
    }
}

/// Adds the map that a struct of `__uint` and `__type` members describes, after its inner map.
pub(super) fn from_btf(
    name: &str,
    btf: &Btf,
    definition: TypeId,
    finder: &mut Finder,
    maps: &mut Vec<Map>,
) -> Result<()> {
    let (mut map, inner) = read(name, btf, definition, finder)?;
    if let Some(definition) = inner {
        map.inner = Some(maps.len() as u32);
        maps.push(read(&format!("{name}[]"), btf, definition, finder)?.0);
    }
    maps.push(map);
    Ok(())
}

fn read(
    name: &str,
    btf: &Btf,
    definition: TypeId,
    finder: &mut Finder,
) -> Result<(Map, Option<TypeId>)> {
    let (mut map, mut value, mut inner) = (Map::new(name, [0; 4]), 0, None);
    for member in btf.members(definition) {
        let field = btf.text(member.name);
        let unreadable = || {
            Error(format!(
                "the BTF of map `{name}` has a `{field}` that cannot be read"
            ))
        };
        let pointee = btf.pointee(member.type_id);
        // `__uint(field, n)` declares a pointer to an array of n elements.
        let number = || match pointee.map(|id| btf.shape(id)) {
            Some(&Shape::Array { length, .. }) => Ok(length),
            _ => Err(unreadable()),
        };
        let size = || pointee.and_then(|id| btf.size(id)).ok_or_else(unreadable);
        match &*field {
            "type" => map.map_type = MapType(number()?),
            "max_entries" => map.max_entries = number()?,
            "map_flags" => map.flags = number()?,
            "key_size" => map.key_size = number()?,
            "value_size" => map.value_size = number()?,
            "key" => map.key_size = size()?,
            "value" => (map.value_size, value) = (size()?, pointee.unwrap_or(0)),
            "values" => {
                map.value_size = 4;
                if let Shape::Array { element, .. } = *btf.shape(member.type_id) {
                    inner = btf
                        .pointee(element)
                        .filter(|&id| !btf.members(id).is_empty());
                }
            }
            _ => {}
        }
    }
    finder.add(value, 0, &mut map.specials)?;
    Ok((map, inner))
}
