//! The kinds of object that a pointer can point to, and the rules for each.

use std::hash::{Hash, Hasher};

use tnum_model::contexts::{Holds, Layout, ProgramType};
use tnum_model::helpers::{self, Found, Opaque};
use tnum_model::isa::STACK_SIZE;
use tnum_model::memory;

use crate::object::contents::{Declared, External, Object};

/// The kernel allows no more frames on the stack.
pub(crate) const MAX_FRAMES: usize = 8;

/// What a value is. A pointer is a region and an offset into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Region {
    /// No pointer. The offset is the number itself.
    Number,
    /// A number, or a pointer that the kernel types with BTF and guards each read through. The
    /// offset is the whole value.
    Kernel,
    /// Anything, for the reason given. The offset is the whole value.
    Unmodelled(&'static str),
    /// The frame at this depth. Offsets count from its top.
    Stack(u8),
    Context(Fields),
    /// Another structure that the kernel translates, such as `struct bpf_sock`.
    View(Fields),
    Packet,
    /// The packet again, with offsets that count from its end.
    PacketEnd,
    Metadata,
    Map(u32),
    MapKey(u32),
    MapValue(u32),
    /// A section of global data.
    Data(u32),
    /// A ring-buffer record of this size.
    Record(u32),
    /// Other writable memory of this size.
    Memory(u32),
    /// A variable of the kernel that is no structure, with its size.
    KernelVariable(u32),
    Function(u32),
    /// What each 8 bytes of a valid dynptr on the stack hold. The offset says which they are.
    Dynptr,
    /// The same for an iterator.
    Iterator,
    /// A pointer to a dynptr that a caller or the kernel owns.
    LentDynptr,
}

/// A layout, compared by its address.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fields(pub(crate) &'static Layout);

impl PartialEq for Fields {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Fields {}

impl Hash for Fields {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

/// A region, or perhaps null.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Source {
    pub(crate) region: Region,
    pub(crate) may_be_null: bool,
}

impl From<Region> for Source {
    fn from(region: Region) -> Self {
        region.or_null(false)
    }
}

/// A function that is judged on its own, and what it is given.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Entry {
    pub(crate) function: u32,
    pub(crate) arguments: Vec<Source>,
    pub(crate) program_type: Option<ProgramType>,
    /// Whether the program takes packets in fragments.
    pub(crate) has_fragments: bool,
}

impl Region {
    pub(crate) fn or_null(self, may_be_null: bool) -> Source {
        let region = self;
        Source {
            region,
            may_be_null,
        }
    }

    /// Whether the offset is the whole value, and not counted from some object's address.
    pub(crate) fn is_number_like(self) -> bool {
        matches!(self, Self::Number | Self::Kernel | Self::Unmodelled(_))
    }

    pub(crate) fn is_in_packet(self) -> bool {
        matches!(self, Self::Packet | Self::PacketEnd | Self::Metadata)
    }

    /// Whether the old packet loads can read through it.
    pub(crate) fn is_socket_buffer(self) -> bool {
        matches!(self, Self::Context(fields) if fields.0.name == "__sk_buff")
    }

    pub(crate) fn is_token(self) -> bool {
        matches!(self, Self::Dynptr | Self::Iterator)
    }

    pub(crate) fn margin(self) -> u64 {
        match self {
            _ if self.is_in_packet() => memory::PACKET_MARGIN,
            _ if self.is_in_map() => memory::VALUE_MARGIN,
            _ => memory::MARGIN,
        }
    }

    /// The first offset and the size of plain memory whose size is fixed.
    pub(crate) fn extent(self, object: &Object) -> Option<(i64, u64)> {
        let size = match self {
            Self::Stack(_) => return Some((-STACK_SIZE, STACK_SIZE as u64)),
            Self::MapKey(map) => object.map(map).key_size,
            Self::MapValue(map) => object.map(map).value_size,
            Self::Data(section) => object.section(section).size,
            Self::Record(size) | Self::Memory(size) | Self::KernelVariable(size) => size,
            _ => return None,
        };
        Some((0, size.into()))
    }

    pub(crate) fn is_read_only(self, object: &Object, program_type: Option<ProgramType>) -> bool {
        match self {
            Self::MapKey(_) | Self::KernelVariable(_) => true,
            Self::MapValue(map) => object.map(map).is_read_only(),
            Self::Data(section) => object.section(section).constants.is_some(),
            _ => self.is_in_packet() && !program_type.is_some_and(ProgramType::may_write_packet),
        }
    }

    /// Whether a pointer to its start will do for a helper that wants such an object.
    pub(crate) fn serves_as(self, wanted: helpers::Object) -> bool {
        use helpers::Object::*;
        matches!(
            (self, wanted),
            (Self::Context(_), Context | ContextOrKernel)
                | (Self::Kernel, Socket | Kernel | ContextOrKernel)
                | (Self::View(_), Socket | ContextOrKernel)
                | (Self::KernelVariable(_), Kernel)
                | (Self::Record(_), Record)
        )
    }

    /// Whether it is a map's value, as global data is too.
    pub(crate) fn is_in_map(self) -> bool {
        matches!(self, Self::MapValue(_) | Self::Data(_))
    }

    /// What marks kernel state that is kept on the stack. Other state is kept in maps.
    pub(crate) fn token(state: Opaque) -> Option<Self> {
        match state {
            Opaque::Dynptr => Some(Self::Dynptr),
            Opaque::NumberIterator => Some(Self::Iterator),
            _ => None,
        }
    }

    /// What a lookup finds in a map, and whether the program must release it.
    pub(crate) fn element(object: &Object, index: u32) -> (Self, bool) {
        let map = object.map(index);
        let region = match map.map_type.lookup() {
            Some(Found::Value | Found::ReadOnlyValue) => Self::MapValue(index),
            Some(Found::View {
                layout,
                is_acquired,
            }) => return (Self::View(Fields(layout)), is_acquired),
            Some(Found::Map) => map.inner.map_or(
                Self::Unmodelled("the object does not describe the inner maps of this map of maps"),
                Self::Map,
            ),
            None => Self::Unmodelled("a lookup in this type of map is not modelled"),
        };
        (region, false)
    }

    /// What the address of a symbol of the kernel is.
    pub(crate) fn of_external(external: &External) -> Source {
        let region = match external.declared {
            Declared::Address => return Self::Number.into(),
            Declared::Structure => Self::Kernel,
            Declared::Bytes(size) => Self::KernelVariable(size),
        };
        region.or_null(external.is_weak)
    }

    /// What one processor's copy of a per-CPU variable is.
    pub(crate) fn per_cpu_copy(variable: Option<Self>) -> Self {
        let known =
            variable.filter(|region| matches!(region, Self::Kernel | Self::KernelVariable(_)));
        known.unwrap_or(Self::Unmodelled(
            "it is not known which per-CPU variable this is",
        ))
    }

    /// What a callback gets, where `map` is the map that it is called for.
    pub(crate) fn for_callback(parameter: helpers::Parameter, map: Option<u32>) -> Self {
        use helpers::Parameter::*;
        match (parameter, map) {
            (Index | Lent, _) => Self::Number,
            (Kernel, _) => Self::Kernel,
            (Dynptr, _) => Self::LentDynptr,
            (Map, Some(map)) => Self::Map(map),
            (MapKey, Some(map)) => Self::MapKey(map),
            (MapValue, Some(map)) => Self::MapValue(map),
            (_, None) => Self::Unmodelled("it is not known which map this callback is called for"),
        }
    }

    /// What a safe load of a structure's field gives, with the greatest value of a number.
    pub(crate) fn of_field(layout: &Layout, offset: i64, size: u8) -> (Source, u64) {
        let holds = layout.load(offset, size.into());
        let region = match holds.expect("the load has been checked") {
            Holds::Number { max } => return (Self::Number.into(), max),
            Holds::Pointer { to, may_be_null } => {
                return (
                    Self::View(Fields(to.layout())).or_null(may_be_null),
                    u64::MAX,
                );
            }
            Holds::PacketStart => Self::Packet,
            Holds::PacketEnd => Self::PacketEnd,
            Holds::MetadataStart => Self::Metadata,
            Holds::KernelTyped => Self::Kernel,
            Holds::AttachedBuffer => {
                Self::Unmodelled("the size of this buffer depends on where the program is attached")
            }
        };
        (region.into(), u64::MAX)
    }

    /// Whether an 8-byte load at an offset gives a kernel-typed pointer.
    pub(crate) fn holds_kernel_pointer(self, object: &Object, offset: Option<u64>) -> bool {
        matches!(self, Self::Kernel | Self::Map(_))
            || self
                .offsets_of(Opaque::KernelPointer, object)
                .any(|field| Some(field) == offset)
    }

    /// Where its BTF has fields of some kernel state.
    pub(crate) fn offsets_of(self, wanted: Opaque, object: &Object) -> impl Iterator<Item = u64> {
        let fields = match self {
            Self::MapValue(map) => &object.map(map).kernel_state[..],
            Self::Data(section) => &object.section(section).kernel_state,
            _ => &[],
        };
        fields
            .iter()
            .filter(move |(kind, _)| *kind == wanted)
            .map(|&(_, offset)| offset.into())
    }

    /// Its name in a sentence.
    pub(crate) fn describe(self, object: &Object) -> String {
        match self {
            Self::Number => "a number".to_owned(),
            Self::Kernel => "a kernel structure".to_owned(),
            Self::Unmodelled(_) => "something unknown".to_owned(),
            Self::Stack(_) => "the stack frame".to_owned(),
            Self::Context(fields) => format!("the context (`{}`)", fields.0.name),
            Self::View(fields) => format!("a `{}`", fields.0.name),
            Self::Packet | Self::PacketEnd => "the packet".to_owned(),
            Self::Metadata => "the packet's metadata".to_owned(),
            Self::Map(map) => format!("map `{}`", object.map(map).name),
            Self::MapKey(map) => format!("a key of map `{}`", object.map(map).name),
            Self::MapValue(map) => format!("a value of map `{}`", object.map(map).name),
            Self::Data(section) => format!("section `{}`", object.section(section).name),
            Self::Record(_) => "a ring-buffer record".to_owned(),
            Self::Memory(_) => "a buffer".to_owned(),
            Self::KernelVariable(_) => "a variable of the kernel".to_owned(),
            Self::Function(function) => format!("function `{}`", object.function(function).name),
            Self::Dynptr | Self::LentDynptr => "a dynptr".to_owned(),
            Self::Iterator => "an iterator".to_owned(),
        }
    }
}
