//! The table of types, as the kernel's `Documentation/bpf/btf.rst` lays it out.

use std::borrow::Cow;

use crate::bytes::{Reader, text_at};
use crate::error::{Error, Result, refuse};

/// How far a chain of typedefs, arrays or members is followed. A longer one may be a circle.
pub(crate) const MAX_DEPTH: usize = 32;

/// An index into the table. 0 is `void`.
pub(crate) type TypeId = u32;

/// An offset into the table of strings.
pub(crate) type Name = u32;

/// The types of an object or of a kernel.
#[derive(Clone, Debug, Default)]
pub struct Btf {
    types: Vec<Type>,
    strings: Vec<u8>,
}

#[derive(Clone, Debug)]
pub(crate) struct Type {
    pub(crate) name: Name,
    pub(crate) shape: Shape,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Void,
    Integer {
        size: u32,
        signed: bool,
    },
    Float {
        size: u32,
    },
    Pointer(TypeId),
    Array {
        element: TypeId,
        length: u32,
    },
    /// A struct or a union.
    Record {
        is_union: bool,
        size: u32,
        members: Vec<Member>,
    },
    Enum {
        size: u32,
        signed: bool,
        values: Vec<(Name, u64)>,
    },
    Forward,
    Typedef(TypeId),
    /// `const`, `volatile` or `restrict`.
    Qualified(TypeId),
    TypeTag(TypeId),
    Function {
        prototype: TypeId,
        is_global: bool,
    },
    Prototype {
        result: TypeId,
        parameters: Vec<TypeId>,
    },
    Variable(TypeId),
    Section {
        variables: Vec<TypeId>,
    },
    /// An attribute of a declaration, or of its member or parameter with this index.
    DeclarationTag {
        target: TypeId,
        index: u32,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub(crate) name: Name,
    pub(crate) type_id: TypeId,
    pub(crate) bit_offset: u32,
    /// 0 unless it is a bit field.
    pub(crate) bits: u32,
}

static VOID: Type = Type {
    name: 0,
    shape: Shape::Void,
};

/// Checks the start that `.BTF` and `.BTF.ext` share. Gives the rest of the header, and the body.
pub(crate) fn split_header<'a>(bytes: &'a [u8], what: &str) -> Result<(Reader<'a>, &'a [u8])> {
    match bytes {
        [0x9f, 0xeb, 1, ..] => {}
        [0x9f, 0xeb, version, ..] => refuse!("{what} has version {version}, and only 1 is known"),
        [0xeb, 0x9f, ..] => refuse!("{what} is big-endian, which is not supported"),
        _ => refuse!("{what} does not start with BTF's magic number"),
    }
    let parts = Reader(bytes).words().and_then(|[_, length]| {
        let (header, body) = bytes.split_at_checked(length as usize)?;
        Some((Reader(header.get(8..)?), body))
    });
    parts.ok_or_else(|| Error(format!("{what} has a damaged header")))
}

/// The part of the body whose offset and length come next in the header.
pub(crate) fn next_part<'a>(header: &mut Reader, body: &'a [u8]) -> Option<&'a [u8]> {
    let [offset, length] = header.words()?;
    body.get(offset as usize..)?.get(..length as usize)
}

impl Btf {
    /// Reads raw BTF, such as `/sys/kernel/btf/vmlinux`.
    pub(crate) fn from_section(bytes: &[u8]) -> Result<Self> {
        let (mut header, body) = split_header(bytes, "the BTF")?;
        let (Some(records), Some(strings)) =
            (next_part(&mut header, body), next_part(&mut header, body))
        else {
            refuse!("the BTF is cut short: its header describes more bytes than it has");
        };
        let (mut types, mut records) = (vec![VOID.clone()], Reader(records));
        while !records.0.is_empty() {
            let Some(next) = read_type(&mut records) else {
                refuse!(
                    "BTF type {} is cut short, or of an unknown kind",
                    types.len()
                );
            };
            types.push(next);
        }
        for (id, each) in types.iter().enumerate().skip(1) {
            if each.name as usize >= strings.len() {
                refuse!("the name of BTF type {id} lies outside the table of strings");
            }
            if each.shape.greatest_reference() as usize >= types.len() {
                refuse!("BTF type {id} refers to a type that does not exist");
            }
        }
        Ok(Self {
            types,
            strings: strings.to_vec(),
        })
    }

    pub(crate) fn text(&self, name: Name) -> Cow<'_, str> {
        text_at(&self.strings, name)
    }

    pub(crate) fn get(&self, id: TypeId) -> &Type {
        self.types.get(id as usize).unwrap_or(&VOID)
    }

    pub(crate) fn name(&self, id: TypeId) -> Cow<'_, str> {
        self.text(self.get(id).name)
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = (TypeId, &Type)> {
        (0..).zip(&self.types)
    }

    /// The type, and then each type that it is another name for.
    pub(crate) fn aliases(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        let next = |&id: &TypeId| match self.get(id).shape {
            Shape::Typedef(inner)
            | Shape::Qualified(inner)
            | Shape::TypeTag(inner)
            | Shape::Variable(inner) => Some(inner),
            _ => None,
        };
        std::iter::successors(Some(id), next).take(MAX_DEPTH)
    }

    /// What is under a type's typedefs and qualifiers.
    pub(crate) fn shape(&self, id: TypeId) -> &Shape {
        &self.get(self.aliases(id).last().unwrap_or(id)).shape
    }

    /// The size in bytes, if the type has one.
    pub(crate) fn size(&self, mut id: TypeId) -> Option<u32> {
        let mut count = 1u32;
        for _ in 0..MAX_DEPTH {
            match *self.shape(id) {
                Shape::Integer { size, .. }
                | Shape::Float { size }
                | Shape::Record { size, .. }
                | Shape::Enum { size, .. } => return count.checked_mul(size),
                Shape::Pointer(_) => return count.checked_mul(8),
                Shape::Array { element, length } => {
                    (id, count) = (element, count.checked_mul(length)?)
                }
                _ => break,
            }
        }
        None
    }

    pub(crate) fn pointee(&self, id: TypeId) -> Option<TypeId> {
        match *self.shape(id) {
            Shape::Pointer(pointee) => Some(pointee),
            _ => None,
        }
    }

    /// The members of a struct or a union. Other types have none.
    pub(crate) fn members(&self, id: TypeId) -> &[Member] {
        match self.shape(id) {
            Shape::Record { members, .. } => members,
            _ => &[],
        }
    }
}

impl Shape {
    fn greatest_reference(&self) -> TypeId {
        match self {
            Self::Pointer(id)
            | Self::Array { element: id, .. }
            | Self::Typedef(id)
            | Self::Qualified(id)
            | Self::TypeTag(id)
            | Self::Function { prototype: id, .. }
            | Self::Variable(id)
            | Self::DeclarationTag { target: id, .. } => *id,
            Self::Record { members, .. } => members
                .iter()
                .map(|member| member.type_id)
                .max()
                .unwrap_or(0),
            Self::Prototype { result, parameters } => {
                parameters.iter().copied().fold(*result, TypeId::max)
            }
            Self::Section { variables } => variables.iter().copied().max().unwrap_or(0),
            _ => 0,
        }
    }
}

fn read_type(reader: &mut Reader) -> Option<Type> {
    let [name, info, size_or_type] = reader.words()?;
    let (size, target) = (size_or_type, size_or_type);
    let (count, flag) = (info & 0xffff, info >> 31 == 1);
    let shape = match info >> 24 & 0x7f {
        1 => Shape::Integer {
            size,
            signed: reader.word()? >> 24 & 1 == 1,
        },
        2 => Shape::Pointer(target),
        3 => {
            let [element, _, length] = reader.words()?;
            Shape::Array { element, length }
        }
        kind @ (4 | 5) => Shape::Record {
            is_union: kind == 5,
            size,
            members: read_list(reader, count, |[name, type_id, offset]| {
                let (bits, bit_offset) = if flag {
                    (offset >> 24, offset & 0xff_ffff)
                } else {
                    (0, offset)
                };
                Member {
                    name,
                    type_id,
                    bit_offset,
                    bits,
                }
            })?,
        },
        6 => Shape::Enum {
            size,
            signed: flag,
            // Loaders extend the sign of every 32-bit enumerator.
            values: read_list(reader, count, |[name, value]| (name, value as i32 as u64))?,
        },
        7 => Shape::Forward,
        8 => Shape::Typedef(target),
        9..=11 => Shape::Qualified(target),
        12 => Shape::Function {
            prototype: target,
            is_global: count == 1,
        },
        13 => Shape::Prototype {
            result: target,
            parameters: read_list(reader, count, |[_, id]| id)?,
        },
        14 => reader.word().map(|_linkage| Shape::Variable(target))?,
        15 => Shape::Section {
            variables: read_list(reader, count, |[id, _, _]| id)?,
        },
        16 => Shape::Float { size },
        17 => Shape::DeclarationTag {
            target,
            index: reader.word()?,
        },
        18 => Shape::TypeTag(target),
        19 => Shape::Enum {
            size,
            signed: flag,
            values: read_list(reader, count, |[name, low, high]| {
                (name, u64::from(high) << 32 | u64::from(low))
            })?,
        },
        _ => return None,
    };
    Some(Type { name, shape })
}

fn read_list<T, const N: usize>(
    reader: &mut Reader,
    count: u32,
    item: impl Fn([u32; N]) -> T,
) -> Option<Vec<T>> {
    (0..count).map(|_| reader.words().map(&item)).collect()
}
