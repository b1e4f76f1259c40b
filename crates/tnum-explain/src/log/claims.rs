//! What the kernel claims of a register, and of an access that it rejects.

use tnum_model::isa::Reg;
use tnum_model::number::Scalar;

use super::bounds::Bounds;

/// The most bytes of a packet that the kernel ever counts as checked.
pub(crate) const MAX_PACKET_OFFSET: u64 = 0xffff;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Number,
    Stack,
    MapValue,
    MapKey,
    Memory,
    Packet,
    PacketMeta,
    PacketEnd,
    Context,
    /// A pointer to something whose size no log shows.
    Other,
}

impl Kind {
    /// Whether it points into the packet, into its metadata or to its end.
    pub(crate) fn is_of_packet(self) -> bool {
        matches!(self, Self::Packet | Self::PacketMeta | Self::PacketEnd)
    }
}

/// What is claimed of one register.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Description<'a> {
    /// The claim in its source's own words.
    pub(crate) text: &'a str,
    pub(crate) kind: Kind,
    pub(crate) nullable: bool,
    /// Whether the state is that of a called function.
    pub(crate) in_callee: bool,
    /// Numbers that share this are equal, and so are the variable parts of packet pointers.
    pub(crate) id: Option<u32>,
    /// A number, or a pointer's offset, is `fixed` plus a member of `variable`.
    pub(crate) fixed: i64,
    pub(crate) variable: Bounds,
    /// The sizes of the keys and values of the map that it belongs to.
    pub(crate) key_size: Option<u32>,
    pub(crate) value_size: Option<u32>,
    /// The size of a block of plain memory.
    pub(crate) memory_size: Option<u32>,
    /// The packet's range `r`: how far checks against its end have reached.
    pub(crate) checked: u64,
    /// The newest kernels have no fixed part, and so never show one.
    pub(crate) shows_fixed: bool,
}

impl Description<'_> {
    /// Says nothing but the kind.
    pub(crate) fn of_kind(kind: Kind) -> Self {
        Self {
            text: "",
            kind,
            nullable: false,
            in_callee: true,
            id: None,
            fixed: 0,
            variable: Bounds::ANY,
            key_size: None,
            value_size: None,
            memory_size: None,
            checked: 0,
            shows_fixed: false,
        }
    }

    /// The size of the object pointed into.
    pub(crate) fn size(&self) -> Option<u64> {
        let size = match self.kind {
            Kind::MapValue => self.value_size,
            Kind::MapKey => self.key_size,
            Kind::Memory => self.memory_size,
            _ => None,
        };
        size.map(u64::from)
    }

    /// Whether nothing can fit both descriptions.
    pub(crate) fn excludes(&self, other: &Self) -> bool {
        if self.nullable || other.nullable {
            return false;
        }
        let common = || self.scalar()?.meet(other.scalar()?);
        self.kind != other.kind || common().is_none()
    }

    /// The number or the offset, unless the description contradicts itself.
    pub(crate) fn scalar(&self) -> Option<Scalar> {
        Some(self.variable.register()?.whole() + Scalar::constant(self.fixed as u64))
    }
}

/// An objection to the bounds of the last step, with whatever it tells of the access.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Complaint {
    pub(crate) subject: Subject,
    pub(crate) register: Option<Reg>,
    pub(crate) kind: Option<Kind>,
    pub(crate) object_size: Option<u64>,
    /// Where the size varies, the greatest or 0.
    pub(crate) access_size: Option<u64>,
    pub(crate) offset: Option<(i64, Quoted)>,
    /// How many bytes of the packet are known to be there, counted as `offset` is.
    pub(crate) checked: Option<u64>,
    pub(crate) forbids_zero_size: bool,
    /// The kernel's upper bound on a size that may be 0.
    pub(crate) size_limit: Option<u64>,
    /// Whether the message says that the next argument is the size.
    pub(crate) has_size_argument: bool,
    /// A constant that is too large to add to a pointer.
    pub(crate) addend: Option<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    /// The register is a pointer that is read or written through.
    Pointer,
    /// The register is the size that follows a pointer argument.
    Size,
    /// A number is added to a pointer, and the access is not reached.
    Arithmetic,
}

/// Which offset a complaint quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quoted {
    Exact,
    Least,
    Greatest,
    /// The least or the greatest: the line that would tell is missing.
    Either,
    /// The constant that comes on top of a variable offset.
    FixedPart,
}
