//! The terms in which a contract is written. Arguments are named by their registers, 1 to 5.

use tnum_model::contexts::Layout;
use tnum_model::helpers::{Length, Range, Runs};
use tnum_model::isa::Reg;

use crate::assumed::Assumption;
use crate::pointer::{Null, Trust, Type};

#[derive(Clone, Debug)]
pub(crate) struct Contract {
    pub(crate) name: String,
    pub(crate) arguments: Vec<Takes>,
    pub(crate) gives: Gives,
    pub(crate) effect: Effect,
    /// Whether it is of a kfunc that neither the table nor a kernel's BTF has.
    pub(crate) is_guessed: bool,
    /// What each call rests on.
    pub(crate) assumed: Vec<Assumption>,
}

/// What an argument must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Takes {
    /// Any number. If it is an address, the callee checks it before use.
    Anything,
    /// Anything, which the callback is handed.
    Lent,
    Buffer(Buffer),
    /// A key of the contract's map.
    Key,
    /// A value of the contract's map, or a socket if that map holds sockets.
    Value {
        is_written: bool,
        null: Null,
    },
    /// A map of one of these types.
    Map(&'static [u32]),
    /// The map that holds the timer or work queue in r1.
    Holder,
    /// The program's context, if that has one of these names. An empty list takes every context.
    Context(&'static [&'static str]),
    /// The same, or null.
    ContextOrNull(&'static [&'static str]),
    /// The context in a program whose context has one of these names, and the structure in others.
    ContextOr(&'static [&'static str], Wanted),
    Kernel(Wanted),
    /// The structure, or memory with room for one. It holds only numbers.
    KernelOr(Wanted, Buffer),
    /// A socket as `struct bpf_sock` shows it.
    SocketView,
    /// A ring-buffer record, which is given up.
    Record,
    /// Such a field of a map's value or of an allocated object.
    Special(Class),
    /// A dynptr or an iterator on the stack.
    State(State, Use, Null),
    Callback(Callback),
    /// A pointer to a per-CPU variable or object.
    PerCpu,
    /// The number of a type of the program.
    OwnType {
        is_per_cpu: bool,
    },
    /// An allocated object, which is given up.
    Dropped {
        is_per_cpu: bool,
    },
    /// An allocated object with a reference count.
    Counted,
    /// Null, or a reference for the kernel pointer in r1. It is given up.
    Stored,
    /// The node of an object for the list or tree in r1: a new one, or one that is linked.
    Node {
        is_new: bool,
    },
}

/// Bytes that the callee reads or writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Buffer {
    pub(crate) size: Size,
    pub(crate) is_written: bool,
    /// Whether null will do, whatever the size.
    pub(crate) null: Null,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Size {
    Fixed(u32),
    /// The low bits of the next argument.
    Next {
        bits: u8,
        may_be_zero: bool,
    },
    /// Up to the first zero byte, in read-only data.
    String,
}

/// A structure of the kernel, or a member of one that has this type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wanted {
    pub(crate) to: Type,
    pub(crate) needs: Needs,
    pub(crate) null: Null,
}

/// How sure a callee must be that a structure is alive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Needs {
    Plain,
    /// As `Trusted`, and it may give up a reference that the program holds.
    Unknown,
    Rcu,
    Trusted,
    /// A reference, which it gives up.
    Reference,
}

/// The kinds of field that the kernel keeps for itself in the program's memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Lock,
    Timer,
    WorkQueue,
    Refcount,
    List,
    ListNode,
    Tree,
    TreeNode,
    /// A kptr that holds a reference.
    Reference,
    PerCpuReference,
    /// A kptr that holds none.
    Untrusted,
    /// A pointer to user memory that the kernel has pinned.
    UserPointer,
    /// One that no contract takes.
    Other,
}

/// Kernel state on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// With what it must be to, or is made to be to. `None` is anything, or the same as the one in r1.
    Dynptr(Option<Backing>),
    Iterator(Iteration, u32),
}

/// What a dynptr is to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Backing {
    Memory,
    Record,
    SocketBuffer,
    Frame,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Iteration {
    /// The iterator's own structure, such as `bpf_iter_task`.
    pub(crate) of: Type,
    /// Whether it lasts only as long as the RCU section in which it is made.
    pub(crate) needs_rcu: bool,
}

pub(crate) use tnum_model::helpers::State as Use;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Callback {
    pub(crate) parameters: &'static [Gets],
    pub(crate) runs: Runs,
    /// Whether one that runs later may sleep.
    pub(crate) may_sleep: bool,
}

/// What a callback is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gets {
    /// The round: 0, 1 and so on.
    Index,
    /// What the call has in this register.
    Argument(Reg),
    Map,
    Key,
    Value,
    Dynptr,
    Kernel(&'static str),
    /// A node of the tree in r1.
    Node,
}

/// What a call leaves in r0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gives {
    Nothing,
    Number(Numbers),
    /// What a lookup finds in the map in r1, or null.
    Element,
    /// A value of the map in r1.
    Value(Null),
    /// A ring-buffer record of r2 bytes, or null.
    Record,
    /// Null, or bytes of the dynptr in r1, as many as this register says. Those of a packet may be
    /// copied to the buffer in r3.
    Slice {
        size: Reg,
        is_writable: bool,
    },
    /// Bytes that last as long as the argument in r1.
    Memory {
        size: Measure,
        is_writable: bool,
        null: Null,
    },
    /// Null, or a pointer to the counter inside the iterator in r1.
    Counter,
    /// Null, or a socket that the program must release.
    Socket(&'static Layout),
    /// Null, or a view of a socket. It is of the one in r1 unless `is_other`.
    View {
        layout: &'static Layout,
        is_other: bool,
    },
    Kernel(Type, Trust, Null),
    /// Null, or the socket in r1 as this structure.
    Cast(&'static str),
    /// Null, or the next object of the iterator in r1.
    Next(Type),
    /// One processor's copy of what r1 stands for.
    PerCpuCopy(Null),
    /// Null, or a new object of the type in r1.
    New {
        is_per_cpu: bool,
    },
    /// Another reference to the object in r1.
    Counted,
    /// Null, or what the kernel pointer in r1 held.
    Exchanged,
    /// Null, or the node of an object of the list or tree in r1.
    Node(Trust),
    /// The structure behind the context.
    KernelContext,
    /// The number in r1, as a pointer to the type in r2.
    Reinterpreted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Bytes(u32),
    Argument(Reg),
}

/// The numbers that a call may return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Numbers {
    /// What a proof allows for.
    pub(crate) range: Range,
    /// Whether it is 0 only if the argument that limits it is.
    pub(crate) is_never_empty: bool,
    /// The ranges that a witness may use, where not all of those numbers are known to occur.
    pub(crate) real: &'static [[i64; 2]],
    /// The argument that those are at most, where a proof does not rely on it.
    pub(crate) real_limit: Option<Reg>,
    /// Whether a witness takes it for the number of rounds, if a callback has run.
    pub(crate) counts_rounds: bool,
}

/// What else a call does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    None,
    WritesPacket,
    MovesPacket(Length),
    /// We cannot tell whether it moves the packet.
    MayMovePacket,
    /// It writes through a dynptr, which moves the packet if that is to a socket buffer.
    WritesDynptr {
        is_certain: bool,
    },
    TailCall,
    /// It ends the program.
    Throws,
    Locks,
    Unlocks,
    /// It starts an RCU section, or turns off preemption, which is as good.
    EntersSection,
    LeavesSection {
        is_rcu: bool,
    },
}

impl Contract {
    pub(crate) fn new(name: &str, arguments: &[Takes], gives: Gives, effect: Effect) -> Self {
        Self {
            name: name.to_owned(),
            arguments: arguments.to_vec(),
            gives,
            effect,
            is_guessed: false,
            assumed: Vec::new(),
        }
    }

    pub(crate) fn registers(&self) -> impl Iterator<Item = (Reg, Takes)> {
        (1..).zip(self.arguments.iter().copied())
    }

    pub(crate) fn callback(&self) -> Option<(Reg, Callback)> {
        self.registers().find_map(|(register, takes)| match takes {
            Takes::Callback(callback) => Some((register, callback)),
            _ => None,
        })
    }

    /// The register whose value decides what an argument must be, if there is one.
    pub(crate) fn partner(&self, takes: Takes) -> Option<Reg> {
        match takes {
            Takes::Key | Takes::Value { .. } => (self.registers())
                .find_map(|(register, other)| matches!(other, Takes::Map(_)).then_some(register)),
            Takes::Holder | Takes::Stored | Takes::Node { .. } => Some(1),
            _ => None,
        }
    }

    /// The registers with dynptrs and iterators that have been set up before.
    pub(crate) fn states(&self) -> impl Iterator<Item = Reg> {
        self.registers().filter_map(|(register, takes)| {
            matches!(takes, Takes::State(_, Use::Used | Use::Released, _)).then_some(register)
        })
    }
}

impl Takes {
    /// Whether null will do.
    pub(crate) fn null(self) -> Null {
        match self {
            Self::Buffer(Buffer { null, .. })
            | Self::Kernel(Wanted { null, .. })
            | Self::State(.., null) => null,
            Self::ContextOrNull(_) | Self::Stored => Null::Yes,
            _ => Null::No,
        }
    }

    /// Whether it counts as an access of its own.
    pub(crate) fn is_access(self) -> bool {
        use Takes::*;
        matches!(
            self,
            Buffer(_) | Key | Value { .. } | Special(_) | State(..)
        )
    }
}

impl Buffer {
    pub(crate) const fn new(size: Size, is_written: bool, null: Null) -> Self {
        Self {
            size,
            is_written,
            null,
        }
    }
}

impl Wanted {
    pub(crate) const fn named(name: &'static str, needs: Needs, null: Null) -> Self {
        let to = Type::Named(name);
        Self { to, needs, null }
    }
}

impl State {
    pub(crate) fn size(self) -> u32 {
        match self {
            Self::Dynptr(_) => 16,
            Self::Iterator(_, size) => size,
        }
    }
}

impl Iteration {
    pub(crate) const NUMBERS: Self = Self {
        of: Type::Named("bpf_iter_num"),
        needs_rcu: false,
    };
}

impl Class {
    /// The class of a field whose structure has this name.
    pub(crate) fn of_structure(name: &str) -> Option<Self> {
        Some(match name.strip_prefix("bpf_")? {
            "spin_lock" => Self::Lock,
            "timer" => Self::Timer,
            "wq" => Self::WorkQueue,
            "refcount" => Self::Refcount,
            "list_head" => Self::List,
            "list_node" => Self::ListNode,
            "rb_root" => Self::Tree,
            "rb_node" => Self::TreeNode,
            "res_spin_lock" | "task_work" => Self::Other,
            _ => return None,
        })
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Lock => "lock",
            Self::Timer => "timer",
            Self::WorkQueue => "work queue",
            Self::Refcount => "reference count",
            Self::List => "list",
            Self::ListNode => "list node",
            Self::Tree => "tree",
            Self::TreeNode => "tree node",
            Self::Reference | Self::PerCpuReference => "kptr",
            Self::Untrusted => "untrusted kptr",
            Self::UserPointer => "uptr",
            Self::Other => "kernel state",
        }
    }
}

impl Numbers {
    /// Success, or `EINVAL`.
    pub(crate) const STATUS: Self = Self::of_kfunc(&[[0, 0], [-22, -22]]);
    pub(crate) const TRUTH: Self = Self::of_kfunc(&[[0, 1]]);

    /// A C function leaves anything in the bits of r0 that its type does not have.
    pub(crate) const fn of_kfunc(real: &'static [[i64; 2]]) -> Self {
        Self {
            range: Range {
                min: i64::MIN,
                max: i64::MAX,
                at_most: None,
            },
            is_never_empty: false,
            real,
            real_limit: None,
            counts_rounds: false,
        }
    }
}
