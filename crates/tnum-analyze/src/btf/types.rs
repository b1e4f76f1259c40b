//! The table of types, as the kernel's `Documentation/bpf/btf.rst` lays it out.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::bytes::{Reader, text_at};
use crate::error::{Error, Result, refuse};

/// How far a chain of typedefs, arrays or members is followed. A longer one may be a circle.
pub(crate) const MAX_DEPTH: usize = 32;

/// An index into the table. 0 is `void`.
pub(crate) type TypeId = u32;

/// An offset into the table of strings.
pub(crate) type Name = u32;

/// The index with which a tag is about the declaration itself.
pub(crate) const WHOLE: u32 = u32::MAX;

/// The types of an object or of a kernel.
#[derive(Clone, Debug, Default)]
pub struct Btf {
    types: Arc<Vec<Type>>,
    strings: Arc<Vec<u8>>,
    /// If a kernel's modules have been added, how many types and bytes of strings it has itself.
    base: Option<(u32, u32)>,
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
    Forward {
        is_union: bool,
    },
    Typedef(TypeId),
    /// `const`, `volatile` or `restrict`.
    Qualified {
        inner: TypeId,
        is_const: bool,
    },
    TypeTag(TypeId),
    Function {
        prototype: TypeId,
        is_global: bool,
    },
    Prototype {
        result: TypeId,
        /// Each has a name, which is empty where the compiler has left it out.
        parameters: Vec<(Name, TypeId)>,
    },
    Variable(TypeId),
    Section {
        /// Each with its offset, which only a linker is sure to fill in.
        variables: Vec<(TypeId, u32)>,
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

/// The types and the strings of raw BTF, which continues this many of each.
fn read(bytes: &[u8], (first_id, first_name): (u32, u32)) -> Result<(Vec<Type>, &[u8])> {
    let (mut header, body) = split_header(bytes, "the BTF")?;
    let (Some(records), Some(strings)) =
        (next_part(&mut header, body), next_part(&mut header, body))
    else {
        refuse!("the BTF is cut short: its header describes more bytes than it has");
    };
    if first_name == 0 && strings.first().is_some_and(|&byte| byte != 0) {
        refuse!("it has the BTF of a module; name a folder that has it and `vmlinux`");
    }
    let (mut types, mut records) = (Vec::new(), Reader(records));
    while !records.0.is_empty() {
        let Some(next) = read_type(&mut records) else {
            let id = first_id as usize + types.len();
            refuse!("BTF type {id} is cut short, or of an unknown kind");
        };
        types.push(next);
    }
    let count = first_id as usize + types.len();
    for (id, each) in (first_id..).zip(&mut types) {
        if each.name as usize >= first_name as usize + strings.len() {
            refuse!("the name of BTF type {id} lies outside the table of strings");
        }
        let mut greatest = 0;
        (each.shape).visit(&mut |id| greatest = greatest.max(*id), &mut |_| {});
        if greatest as usize >= count {
            refuse!("BTF type {id} refers to a type that does not exist");
        }
    }
    Ok((types, strings))
}

impl Btf {
    /// Reads raw BTF, such as `/sys/kernel/btf/vmlinux`.
    pub(crate) fn from_section(bytes: &[u8]) -> Result<Self> {
        let (mut types, strings) = read(bytes, (1, 0))?;
        types.insert(0, VOID.clone());
        Ok(Self {
            types: Arc::new(types),
            strings: Arc::new(strings.to_vec()),
            base: None,
        })
    }

    /// Says that the kernel has no modules but those that are added.
    pub(crate) fn close(&mut self) -> (u32, u32) {
        let own = (self.types.len() as u32, self.strings.len() as u32);
        *self.base.get_or_insert(own)
    }

    /// Adds a module's types. Each module numbers them as if it were the only one.
    pub(crate) fn add_module(&mut self, bytes: &[u8]) -> Result<()> {
        let (first_id, first_name) = self.close();
        let (mut types, strings) = read(bytes, (first_id, first_name))?;
        let starts_name = |name: Name| match name.checked_sub(first_name) {
            Some(own) => own == 0 || strings[own as usize - 1] == 0,
            None => name == 0 || self.strings[name as usize - 1] == 0,
        };
        if strings.first() == Some(&0) {
            refuse!("it has types of its own, and is no module");
        } else if !types.iter().all(|each| starts_name(each.name)) {
            refuse!("it is a module of another kernel");
        }
        let shift = |first: u32, count: usize| {
            move |index: &mut u32| {
                if *index >= first {
                    *index = index.saturating_add(count as u32 - first);
                }
            }
        };
        let mut ids = shift(first_id, self.types.len());
        let mut names = shift(first_name, self.strings.len());
        for each in &mut types {
            names(&mut each.name);
            each.shape.visit(&mut ids, &mut names);
        }
        Arc::make_mut(&mut self.types).append(&mut types);
        Arc::make_mut(&mut self.strings).extend(strings);
        Ok(())
    }

    /// Whether a type that it lacks is in no module either.
    pub(crate) fn has_all_modules(&self) -> bool {
        self.base.is_some()
    }

    pub(crate) fn is_from_module(&self, id: TypeId) -> bool {
        self.base.is_some_and(|(first, _)| id >= first)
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
        (0..).zip(self.types.iter())
    }

    /// The type, and then each type that it is another name for.
    pub(crate) fn aliases(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        let next = |&id: &TypeId| match self.get(id).shape {
            Shape::Typedef(inner)
            | Shape::Qualified { inner, .. }
            | Shape::TypeTag(inner)
            | Shape::Variable(inner) => Some(inner),
            _ => None,
        };
        std::iter::successors(Some(id), next).take(MAX_DEPTH)
    }

    /// What is under a type's typedefs and qualifiers.
    pub(crate) fn bare(&self, id: TypeId) -> TypeId {
        self.aliases(id).last().unwrap_or(id)
    }

    pub(crate) fn shape(&self, id: TypeId) -> &Shape {
        &self.get(self.bare(id)).shape
    }

    /// The result and the parameters of a function, or of a pointer to one.
    pub(crate) fn prototype(&self, id: TypeId) -> Option<(TypeId, &[(Name, TypeId)])> {
        let id = match *self.shape(id) {
            Shape::Function { prototype: id, .. } | Shape::Pointer(id) => id,
            _ => id,
        };
        match self.shape(id) {
            Shape::Prototype { result, parameters } => Some((*result, parameters)),
            _ => None,
        }
    }

    /// The attributes of each declaration, by its type and the index of its member or parameter.
    pub(crate) fn declaration_tags(&self) -> FxHashMap<(TypeId, u32), Vec<Name>> {
        let mut tags = FxHashMap::<_, Vec<_>>::default();
        for (_, each) in self.all() {
            if let Shape::DeclarationTag { target, index } = each.shape {
                tags.entry((target, index)).or_default().push(each.name);
            }
        }
        tags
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
    /// Shows each type and each name that it refers to.
    fn visit(&mut self, ids: &mut dyn FnMut(&mut TypeId), names: &mut dyn FnMut(&mut Name)) {
        match self {
            Self::Pointer(id)
            | Self::Array { element: id, .. }
            | Self::Typedef(id)
            | Self::Qualified { inner: id, .. }
            | Self::TypeTag(id)
            | Self::Function { prototype: id, .. }
            | Self::Variable(id)
            | Self::DeclarationTag { target: id, .. } => ids(id),
            Self::Record { members, .. } => {
                for member in members {
                    names(&mut member.name);
                    ids(&mut member.type_id);
                }
            }
            Self::Enum { values, .. } => values.iter_mut().for_each(|(name, _)| names(name)),
            Self::Prototype { result, parameters } => {
                ids(result);
                for (name, id) in parameters {
                    names(name);
                    ids(id);
                }
            }
            Self::Section { variables } => variables.iter_mut().for_each(|each| ids(&mut each.0)),
            Self::Void | Self::Integer { .. } | Self::Float { .. } | Self::Forward { .. } => {}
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
        7 => Shape::Forward { is_union: flag },
        8 => Shape::Typedef(target),
        kind @ 9..=11 => Shape::Qualified {
            inner: target,
            is_const: kind == 10,
        },
        12 => Shape::Function {
            prototype: target,
            is_global: count == 1,
        },
        13 => Shape::Prototype {
            result: target,
            parameters: read_list(reader, count, |[name, id]| (name, id))?,
        },
        14 => reader.word().map(|_linkage| Shape::Variable(target))?,
        15 => Shape::Section {
            variables: read_list(reader, count, |[id, offset, _]| (id, offset))?,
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
