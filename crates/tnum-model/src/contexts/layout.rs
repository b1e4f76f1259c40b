//! Which loads and stores a structure allows, and what the loads give.

/// A structure as one type of program sees it.
///
/// Most do not exist in memory: the kernel rewrites each access to a field into other code. So an
/// access has a meaning only at a constant offset from the very pointer that the kernel gave.
#[derive(Debug, PartialEq, Eq)]
pub struct Layout {
    /// The name of the C structure, or a description if there is none.
    pub name: &'static str,
    /// Its size in bytes.
    pub size: u32,
    /// Whether other processors may change its numbers while the program runs. Otherwise two loads
    /// of a field agree, unless a store or any call comes between.
    pub is_shared: bool,
    pub(super) fields: &'static [Field],
    pub(super) visible: Names,
    pub(super) writable: Names,
}

/// Some of a structure's fields.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Names {
    Only(&'static [&'static str]),
    AllBut(&'static [&'static str]),
}

impl Names {
    fn has(&self, field: &Field) -> bool {
        match self {
            Self::Only(names) => names.contains(&field.name),
            Self::AllBut(names) => !names.contains(&field.name),
        }
    }
}

/// A member of a structure. An array is one field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// Its name in C.
    pub name: &'static str,
    /// Where it starts.
    pub offset: u32,
    /// Its size in bytes.
    pub size: u32,
    /// What a load of all of it gives.
    pub holds: Holds,
}

pub(super) const fn field(name: &'static str, offset: u32, size: u32, holds: Holds) -> Field {
    Field {
        name,
        offset,
        size,
        holds,
    }
}

/// What a load gives. A pointer has 64 bits even where its field has 32.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    /// An unsigned number.
    Number {
        /// The greatest that it can be.
        max: u64,
    },
    /// The start of the packet. In `sk_msg_md` and `bpf_sock_ops` both ends may be null.
    PacketStart,
    /// The address just past the packet.
    PacketEnd,
    /// The start of the metadata, which ends where the packet starts. A driver with no room for
    /// metadata sets it to one byte *past* the start of the packet.
    MetadataStart,
    /// A pointer to a fixed view.
    Pointer {
        /// Which one.
        to: View,
        /// Whether it may be null.
        may_be_null: bool,
    },
    /// A number or a pointer to a kernel structure, as the kernel's BTF has it for the function
    /// or event to which the program is attached. That BTF also says how many arguments exist.
    KernelTyped,
    /// A pointer to a buffer whose size depends on where the program is attached.
    AttachedBuffer,
}

pub(super) const ANY: Holds = Holds::Number { max: u64::MAX };

/// The fixed views to which a field can point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// A full socket.
    Socket,
    /// A socket that may be only a request, or waiting to close.
    CommonSocket,
    /// The result of a flow dissector.
    FlowKeys,
}

impl Layout {
    /// The fields that the program may read.
    pub fn fields(&self) -> impl Iterator<Item = &'static Field> {
        self.fields.iter().filter(|field| self.visible.has(field))
    }

    /// The field that holds all of an aligned access.
    pub fn field_at(&self, offset: i64, size: u32) -> Option<&'static Field> {
        let start = u32::try_from(offset).ok()?;
        let end = start.checked_add(size)?;
        if start.checked_rem(size)? != 0 {
            return None;
        }
        (self.fields()).find(|field| field.offset <= start && end <= field.offset + field.size)
    }

    /// What a load of `size` bytes gives before any sign extension, or `None` if it is not
    /// allowed. The kernel also refuses some harmless loads of a part of a number.
    pub fn load(&self, offset: i64, size: u32) -> Option<Holds> {
        let field = self.field_at(offset, size).filter(|_| size <= 8)?;
        let largest = u64::MAX >> (64 - 8 * size);
        match field.holds {
            // The kernel reads the 16-bit port, shifts it up by 16, and does not cut it short again.
            ANY if field.name == "remote_port" && size == 2 => None,
            // A load as wide as the kernel's own field gives that field, at whatever offset.
            Holds::Number { max } => Some(Holds::Number {
                max: max.min(largest),
            }),
            Holds::KernelTyped if size < 8 => Some(Holds::Number { max: largest }),
            Holds::KernelTyped => Some(Holds::KernelTyped),
            pointer => (size == field.size).then_some(pointer),
        }
    }

    /// Whether a store is allowed. A later load need not give the stored value back, as the
    /// kernel may cut it short or drop it.
    pub fn may_store(&self, offset: i64, size: u32) -> bool {
        (self.field_at(offset, size)).is_some_and(|field| self.writable.has(field))
    }
}
