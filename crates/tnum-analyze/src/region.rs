//! The kinds of object that a pointer can point to, and what each is like.

use std::hash::{Hash, Hasher};

use tnum_model::contexts::{COMMON_SOCKET, Layout, ProgramType};
use tnum_model::isa::STACK_SIZE;
use tnum_model::memory;

use crate::btf::relocation::Question;
use crate::contract::{Backing, Iteration};
use crate::object::contents::{Object, Pc, Slot};
use crate::object::special::Special;
use crate::pointer::{Null, Space, Trust, Type, Typed};

/// The kernel allows no more frames on the stack.
pub(crate) const MAX_FRAMES: usize = 8;

/// No tracepoint's buffer is larger, and few values of maps.
const MAX_ATTACHED: u32 = 1 << 22;

/// What a value is. A pointer is a region and an offset into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Region {
    /// No pointer. The offset is the number itself.
    Number,
    /// A number that the CO-RE relocation at this instruction gives: a field's offset, or a type's ID.
    Answer(Pc),
    /// The argument with this index, whose type is not known. The offset is the whole value. It has no
    /// index once something has been added to it.
    Argument(Option<u8>),
    /// An address in the arena. The offset is the whole value, and no access there can do harm.
    Arena,
    /// Anything, for the reason given. The offset is the whole value.
    Unmodelled(&'static str),
    /// The frame at this depth. Offsets count from its top.
    Stack(u8),
    Context(Fields),
    /// Another structure that the kernel translates, such as `struct bpf_sock`, and whether the
    /// program holds a reference to it.
    View(Fields, bool),
    /// A structure or variable of the kernel, or an object that the program has allocated.
    Typed(Typed),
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
    /// Other memory.
    Memory(Bytes),
    /// A buffer whose size the kernel checks when the program is attached.
    Attached {
        is_writable: bool,
    },
    Function(u32),
    /// What each 8 bytes of a valid dynptr on the stack hold. The offset says which they are.
    Dynptr(Backing),
    /// The same for an iterator.
    Iterator(Iteration),
    /// A pointer to a dynptr that a caller or the kernel owns.
    LentDynptr {
        may_be_packet: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bytes {
    pub(crate) size: u32,
    pub(crate) is_writable: bool,
    /// Whether they may be part of the packet, and so move with it.
    pub(crate) is_packet: bool,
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

impl Fields {
    /// The kernel's structure behind a view of a socket.
    pub(crate) fn socket(self) -> Option<&'static str> {
        match self.0.name {
            _ if self == Self(&COMMON_SOCKET) => Some("sock_common"),
            "bpf_sock" | "bpf_xdp_sock" => Some("sock"),
            "bpf_tcp_sock" => Some("tcp_sock"),
            _ => None,
        }
    }
}

impl Hash for Fields {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

/// A region, or perhaps null.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Source {
    pub(crate) region: Region,
    pub(crate) null: Null,
}

impl From<Region> for Source {
    fn from(region: Region) -> Self {
        region.or_null(Null::No)
    }
}

impl From<Typed> for Region {
    fn from(pointer: Typed) -> Self {
        Self::Typed(pointer)
    }
}

impl Region {
    pub(crate) fn or_null(self, null: impl Into<Null>) -> Source {
        let (region, null) = (self, null.into());
        Source { region, null }
    }

    pub(crate) fn memory(size: u32, is_writable: bool) -> Self {
        Self::Memory(Bytes {
            size,
            is_writable,
            is_packet: false,
        })
    }

    /// What the number is that the loader puts into an instruction.
    pub(crate) fn of_answer(slot: Slot, pc: Pc) -> Self {
        match slot.question() {
            Some(Question::FieldOffset | Question::KernelTypeId) => Self::Answer(pc),
            _ => Self::Number,
        }
    }

    /// The instruction whose relocation names the field, if it is a field's offset.
    pub(crate) fn field(self, object: &Object) -> Option<Pc> {
        let Self::Answer(pc) = self else { return None };
        (object.slot(pc).question() == Some(Question::FieldOffset)).then_some(pc)
    }

    /// Whether the offset is the whole value, and not counted from some object's address.
    pub(crate) fn is_number_like(self) -> bool {
        use Region::*;
        matches!(
            self,
            Number | Answer(_) | Argument(_) | Arena | Unmodelled(_)
        )
    }

    /// Whether it is a pointer that may have any address, 0 too.
    pub(crate) fn is_guarded(self) -> bool {
        matches!(self, Self::Typed(pointer) if pointer.trust.is_guarded())
    }

    /// What a value is once something has been added to it.
    pub(crate) fn moved(self) -> Self {
        match self {
            Self::Answer(_) => Self::Number,
            Self::Argument(_) => Self::Argument(None),
            _ => self,
        }
    }

    /// The same as a pointer with a type of BTF, where the kernel takes it for one.
    pub(crate) fn as_typed(self, object: &Object) -> Option<Typed> {
        let (name, is_owned) = match self {
            Self::Typed(pointer) => return Some(pointer),
            Self::Map(_) => ("bpf_map", false),
            Self::View(fields, is_owned) => (fields.socket()?, is_owned),
            _ => return None,
        };
        let trust = if is_owned {
            Trust::Owned
        } else {
            Trust::Trusted
        };
        Some(Typed::new(object.resolve(Type::Named(name)), trust))
    }

    pub(crate) fn is_in_packet(self) -> bool {
        matches!(self, Self::Packet | Self::PacketEnd | Self::Metadata)
    }

    pub(crate) fn moves_with_packet(self) -> bool {
        self.is_in_packet() || matches!(self, Self::Memory(bytes) if bytes.is_packet)
    }

    /// Whether the old packet loads can read through it.
    pub(crate) fn is_socket_buffer(self) -> bool {
        matches!(self, Self::Context(fields) if fields.0.name == "__sk_buff")
    }

    pub(crate) fn is_token(self) -> bool {
        matches!(self, Self::Dynptr(_) | Self::Iterator(_))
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
            Self::Record(size) | Self::Memory(Bytes { size, .. }) => size,
            Self::Attached { .. } => MAX_ATTACHED,
            Self::Typed(pointer) => return Some((0, object.size_of(pointer.to)?)),
            Self::Map(_) => return Some((0, object.size_of(self.as_typed(object)?.to)?)),
            // The kernel translates no access to this context, so it can be a helper's buffer.
            Self::Context(Fields(layout)) if layout.name == "system call data" => layout.size,
            _ => return None,
        };
        Some((0, size.into()))
    }

    pub(crate) fn is_read_only(self, object: &Object, program_type: Option<ProgramType>) -> bool {
        match self {
            Self::MapKey(_) | Self::Map(_) => true,
            Self::Memory(Bytes { is_writable, .. }) | Self::Attached { is_writable } => {
                !is_writable
            }
            Self::MapValue(map) => object.map(map).is_read_only(),
            Self::Data(section) => object.section(section).constants.is_some(),
            _ => self.is_in_packet() && !program_type.is_some_and(ProgramType::may_write_packet),
        }
    }

    /// Whether it is a map's value, as global data is too.
    pub(crate) fn is_in_map(self) -> bool {
        matches!(self, Self::MapValue(_) | Self::Data(_))
    }

    /// If it is the key of an array, the number of its entries. A loader may change that.
    pub(crate) fn index_limit(self, object: &Object) -> Option<u64> {
        let Self::MapKey(map) = self else { return None };
        let map = Some(object.map(map)).filter(|map| map.has_every_index())?;
        Some(map.max_entries.into())
    }

    /// The fields that the kernel keeps for itself.
    pub(crate) fn specials(self, object: &Object) -> &[Special] {
        match self {
            Self::MapValue(map) => &object.map(map).specials,
            Self::Data(section) => &object.section(section).specials,
            Self::Typed(Typed {
                to: Type::Own(id), ..
            }) => object.specials.get(&id).map_or(&[], Vec::as_slice),
            _ => &[],
        }
    }

    /// Its name in a sentence.
    pub(crate) fn describe(self, object: &Object) -> String {
        match self {
            Self::Number | Self::Answer(_) => "a number".to_owned(),
            Self::Argument(_) => "an argument".to_owned(),
            Self::Arena => "the arena".to_owned(),
            Self::Typed(Typed { to, space, .. }) => match (to, space) {
                (Type::Field(_), _) => format!("`{}`", object.path_of(to)),
                (_, Space::PerCpu) => format!("a per-CPU `{}`", object.spell(to)),
                (_, Space::User) => format!("a `{}` in user memory", object.spell(to)),
                (Type::Own(_), _) => format!("an allocated `{}`", object.spell(to)),
                _ => format!("a kernel `{}`", object.spell(to)),
            },
            Self::Unmodelled(_) => "something unknown".to_owned(),
            Self::Stack(_) => "the stack frame".to_owned(),
            Self::Context(fields) => format!("the context (`{}`)", fields.0.name),
            Self::View(fields, _) => format!("a `{}`", fields.0.name),
            Self::Packet | Self::PacketEnd => "the packet".to_owned(),
            Self::Metadata => "the packet's metadata".to_owned(),
            Self::Map(map) => format!("map `{}`", object.map(map).name),
            Self::MapKey(map) => format!("a key of map `{}`", object.map(map).name),
            Self::MapValue(map) => format!("a value of map `{}`", object.map(map).name),
            Self::Data(section) => format!("section `{}`", object.section(section).name),
            Self::Record(_) => "a ring-buffer record".to_owned(),
            Self::Memory(_) | Self::Attached { .. } => "a buffer".to_owned(),
            Self::Function(function) => format!("function `{}`", object.function(function).name),
            Self::Dynptr(_) | Self::LentDynptr { .. } => "a dynptr".to_owned(),
            Self::Iterator(_) => "an iterator".to_owned(),
        }
    }
}
