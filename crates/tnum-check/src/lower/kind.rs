//! C's types, and how they lie in slots and in memory.

use std::rc::Rc;

use crate::program::Integer;

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Type {
    Void,
    Integer(Integer),
    Structure(Rc<Structure>),
    Array(Rc<Self>, usize),
    Pointer(Rc<Self>),
    /// A structure that is known only by its tag so far.
    Incomplete(Rc<str>),
    /// What has no model, with the words for it. It may be a member that nothing touches.
    Opaque(Rc<str>, Option<Size>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Size {
    pub(crate) bytes: usize,
    alignment: usize,
}

#[derive(PartialEq, Eq)]
pub(crate) struct Structure {
    pub(crate) fields: Vec<Field>,
    slots: usize,
    /// The bits used so far and the strictest alignment, while every member has a known size.
    used: Option<(usize, usize)>,
}

#[derive(PartialEq, Eq)]
pub(crate) struct Field {
    pub(crate) name: String,
    pub(crate) kind: Type,
    /// In slots.
    pub(crate) offset: usize,
    /// Where it starts in memory, and how long it is, both in bits.
    pub(crate) bits: Option<(usize, usize)>,
}

impl Type {
    pub(crate) fn slots(&self) -> usize {
        match self {
            Self::Void | Self::Incomplete(_) | Self::Opaque(..) => 0,
            Self::Integer(_) | Self::Pointer(_) => 1,
            Self::Structure(structure) => structure.slots,
            Self::Array(element, length) => element.slots() * length,
        }
    }

    /// As the 64-bit Unix systems have it.
    pub(super) fn size(&self) -> Option<Size> {
        let aligned = |bytes| Size {
            bytes,
            alignment: bytes,
        };
        match self {
            Self::Void | Self::Incomplete(_) => None,
            Self::Integer(integer) => Some(aligned(integer.bits.div_ceil(8) as usize)),
            Self::Pointer(_) => Some(aligned(8)),
            Self::Opaque(_, size) => *size,
            Self::Array(element, length) => element.size().map(|size| Size {
                bytes: size.bytes * length,
                ..size
            }),
            Self::Structure(structure) => structure.size(),
        }
    }

    /// Whether an object of this type may be used as one of the other.
    pub(super) fn can_be_read_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a.bits == b.bits,
            (Self::Pointer(_), Self::Pointer(_)) => true,
            _ => self == other,
        }
    }
}

impl Structure {
    pub(super) fn new() -> Self {
        Self {
            fields: Vec::new(),
            slots: 0,
            used: Some((0, 1)),
        }
    }

    pub(crate) fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    pub(super) fn size(&self) -> Option<Size> {
        let (bits, alignment) = self.used?;
        let bytes = bits.div_ceil(8).next_multiple_of(alignment);
        Some(Size { bytes, alignment })
    }

    /// Finds room for a member whose declared type has this size. All of a union's start at 0.
    pub(super) fn reserve(
        &mut self,
        size: Option<Size>,
        bit_width: Option<usize>,
        is_union: bool,
    ) -> Option<(usize, usize)> {
        let ((used, alignment), size) = self.used.take().zip(size)?;
        let (unit, length) = (8 * size.alignment, bit_width.unwrap_or(8 * size.bytes));
        let start = match bit_width {
            _ if is_union => 0,
            Some(width) if used % unit + width <= unit => used,
            _ => used.next_multiple_of(unit),
        };
        self.used = Some((used.max(start + length), alignment.max(size.alignment)));
        Some((start, length))
    }

    pub(super) fn push(&mut self, name: &str, kind: Type, bits: Option<(usize, usize)>) {
        let (name, offset) = (name.to_owned(), self.slots);
        self.slots += kind.slots();
        self.fields.push(Field {
            name,
            kind,
            offset,
            bits,
        });
    }
}
