//! A pointer that has a type in BTF: what it points to, where that is, and what keeps it alive.

use crate::btf::types::TypeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Typed {
    pub(crate) to: Type,
    pub(crate) trust: Trust,
    pub(crate) space: Space,
    /// What the kernel's BTF does not confirm. An access through the pointer assumes it.
    pub(crate) claim: Option<Claim>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    /// From the BTF of the kernel that has been named.
    Kernel(TypeId),
    /// A type of the kernel, as the object declares it.
    Declared(TypeId),
    /// The field that the CO-RE relocation at this instruction names. Its neighbours are not known.
    Field(u32),
    /// A structure of the kernel whose members are not known.
    Named(&'static str),
    /// A type of the program, which it allocates itself.
    Own(TypeId),
    /// Any bytes.
    Void,
}

/// Why the object is alive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Trust {
    /// The program holds a reference, which it may give up.
    Owned,
    /// The kernel vouches for it, as for the arguments of a tracepoint.
    Trusted,
    /// It lasts until the RCU section ends.
    Rcu,
    /// It is in a list or a tree whose lock the program holds.
    Linked,
    /// Nothing vouches for it, but helpers take it, as they did before the kernel kept track.
    Plain,
    /// As `Plain`, but the program may hold a reference. We cannot tell.
    Unsure,
    /// Linux 6.12 knows of nothing that keeps it alive. Another kernel may.
    Loose,
    /// Nothing keeps it alive.
    Stale,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Space {
    Kernel,
    User,
    /// The pointer stands for one object on each processor.
    PerCpu,
    /// A variable of the kernel that may be per-CPU or not.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    /// The argument with this index points to this type of the object.
    Argument(u8, TypeId),
    /// The argument with this index is not null. Its type is the kernel's.
    Present(u8),
    /// It was loaded from the field that the relocation at this instruction names.
    Field(u32),
    /// It is the address of the external with this index.
    Symbol(u32),
}

/// Whether a pointer may be null.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Null {
    No,
    Yes,
    /// We cannot tell, so neither a proof nor a witness may rely on it.
    Unknown,
}

impl From<bool> for Null {
    fn from(may_be_null: bool) -> Self {
        if may_be_null { Self::Yes } else { Self::No }
    }
}

impl Typed {
    pub(crate) const fn new(to: Type, trust: Trust) -> Self {
        Self {
            to,
            trust,
            space: Space::Kernel,
            claim: None,
        }
    }

    pub(crate) fn with(self, trust: Trust) -> Self {
        Self { trust, ..self }
    }

    /// Whether only the object says that it has this type.
    pub(crate) fn is_guessed(self) -> bool {
        !matches!(self.claim, None | Some(Claim::Present(_)))
    }

    pub(crate) fn is_own(self) -> bool {
        matches!(self.to, Type::Own(_))
    }
}

impl Trust {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Owned => "owned",
            Self::Trusted => "trusted",
            Self::Rcu => "rcu",
            Self::Linked => "linked",
            Self::Plain | Self::Unsure => "kernel",
            Self::Loose | Self::Stale => "untrusted",
        }
    }

    /// Whether the kernel turns a load through the pointer into one that cannot fault. Such a pointer
    /// may be null or dangle.
    pub(crate) fn is_guarded(self) -> bool {
        matches!(self, Self::Plain | Self::Unsure | Self::Loose | Self::Stale)
    }
}
