//! The terms in which a contract is written. Arguments are named by their registers, 1 to 5.

use crate::contexts::Layout;

/// The contract of a helper or kfunc.
///
/// It writes only the memory that its arguments say. Apart from that, any call may change a map's
/// values, and any field of the context other than the packet's pointers. That includes `sk`.
///
/// A contract does not say which type of map or of kernel structure an argument must be. The
/// verifier checks that, and the call is not safe with another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Helper {
    /// The number in the `call` instruction. A kfunc has 0.
    pub number: u32,
    /// The name without `bpf_`.
    pub name: &'static str,
    /// What r1, r2 and so on must hold.
    pub arguments: &'static [Argument],
    /// What r0 holds afterwards.
    pub returns: Returns,
    /// What happens to the packet.
    pub packet: PacketEffect,
    /// Whether it follows addresses that it finds in memory, and so may write anywhere.
    pub may_write_anything: bool,
    /// Whether it is the tail call. If that fails, nothing has changed. If it succeeds, another
    /// program runs in place of the rest of the calling *function*. The caller of that function
    /// then goes on with any result, and with a packet that may have moved and changed size.
    pub is_tail_call: bool,
}

impl Helper {
    /// What a register must hold, if it is an argument.
    pub fn argument(&self, register: u8) -> Option<Argument> {
        let index = usize::from(register).checked_sub(1)?;
        self.arguments.get(index).copied()
    }

    /// Each argument with its register.
    pub fn registers(&self) -> impl Iterator<Item = (u8, Argument)> + use<> {
        (1..).zip(self.arguments.iter().copied())
    }

    /// The register with the map whose keys and values the contract speaks of.
    pub fn map_register(&self) -> Option<u8> {
        (self.registers())
            .find_map(|(register, argument)| (argument == Argument::Map).then_some(register))
    }

    /// The register with the function that it calls back, and how it calls it.
    pub fn callback(&self) -> Option<(u8, Callback)> {
        (self.registers()).find_map(|(register, argument)| match argument {
            Argument::Callback(callback) => Some((register, callback)),
            _ => None,
        })
    }
}

/// What an argument must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    /// Anything. If it is an address, the helper checks it before use.
    Number,
    /// A map.
    Map,
    /// A pointer to bytes that the helper reads or writes.
    Memory(Memory),
    /// The size of the memory in the argument before.
    Size(Size),
    /// A pointer to the very start of something that the kernel handed out.
    Object {
        /// What it points to.
        kind: Object,
        /// Whether null will do.
        may_be_null: bool,
        /// Whether the program gives it up, after which no pointer to it may be used.
        is_released: bool,
    },
    /// A pointer to kernel state that is kept in the program's memory. The helper trusts these
    /// bytes, so the call is safe only if the program has never written them itself.
    Opaque(Opaque, State),
    /// A function of the program.
    Callback(Callback),
    /// Null or a stack pointer, for the callback. The callback may write whatever it can reach
    /// from there, which is the whole frame and all that pointers in the frame lead to.
    Lent,
}

/// Bytes that a helper is handed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Memory {
    /// How many there are.
    pub extent: Extent,
    /// Whether it may read them.
    pub is_read: bool,
    /// Whether it may write them. It need not write them all.
    pub is_written: bool,
    /// Whether null will do. If the size is an argument, it must then be 0.
    pub may_be_null: bool,
}

/// The number of bytes behind a pointer argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// The next argument, which is an [`Argument::Size`].
    NextArgument,
    /// This many.
    Fixed(u32),
    /// The key size of the map argument.
    MapKey,
    /// The value size of the map argument. But if the map
    /// [holds sockets](super::MapType::holds_sockets), the argument must be a socket instead.
    MapValue,
    /// Up to the first zero byte. The string must be in read-only data.
    String,
}

/// An argument that counts bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// How much of the register the helper looks at.
    pub width: Width,
    /// Whether 0 is allowed.
    pub may_be_zero: bool,
}

/// The part of a register that a helper looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    /// The low 32 bits.
    Low32,
    /// All 64 bits.
    Full,
    /// The low 32 bits in some kernels or forms of the helper, and all 64 in others.
    Varies,
}

/// Something that the kernel handed out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Object {
    /// The program's context.
    Context,
    /// A socket, as a fixed view or as a kernel structure.
    Socket,
    /// A kernel structure that BTF describes. It may be a member of a larger one.
    Kernel,
    /// The context in some program types, and a socket or kernel structure in others.
    ContextOrKernel,
    /// A reserved ring-buffer record.
    Record,
}

/// Kernel state in the program's memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opaque {
    /// `struct bpf_spin_lock`, in a map value.
    SpinLock,
    /// `struct bpf_timer`, in a map value.
    Timer,
    /// A pointer to a kernel structure, in a map value.
    KernelPointer,
    /// `struct bpf_dynptr`, on the stack. Only one from `bpf_ringbuf_reserve_dynptr` may be
    /// released, and `bpf_dynptr_from_mem` may make one only of a map value.
    Dynptr,
    /// `struct bpf_iter_num`, on the stack.
    NumberIterator,
}

impl Opaque {
    /// Its size in bytes.
    pub fn size(self) -> u32 {
        match self {
            Self::SpinLock => 4,
            Self::KernelPointer | Self::NumberIterator => 8,
            Self::Timer | Self::Dynptr => 16,
        }
    }
}

/// What a call does to opaque state. In each case it may write the bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// Sets it up, whatever the bytes held, and even if the call fails.
    Created,
    /// Needs it to be valid.
    Used,
    /// Needs it to be valid, and ends it and every pointer that came from it.
    Released,
}

/// How a helper calls a function of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Callback {
    /// What the function gets in r1, r2 and so on.
    pub parameters: &'static [Parameter],
    /// When, and how often.
    pub runs: Runs,
}

/// When a callback runs. It may always not run at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runs {
    /// Any number of times during the call, until it returns something other than 0.
    Repeatedly,
    /// At most once during the call.
    Once,
    /// Some time later, on a stack of its own.
    Later,
}

/// What a callback is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    /// The round: 0, 1 and so on, below the low 32 bits of the helper's r1.
    Index,
    /// The helper's [`Argument::Lent`].
    Lent,
    /// The helper's map, or the map that holds the timer.
    Map,
    /// A read-only key of that map.
    MapKey,
    /// A value of that map.
    MapValue,
    /// A kernel structure.
    Kernel,
    /// A valid dynptr that is not on the program's stack.
    Dynptr,
}

/// What a call leaves in r0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returns {
    /// Nothing that may be used.
    Nothing,
    /// A number.
    Number(Range),
    /// A pointer.
    Pointer(Pointer),
}

/// Limits on a result, which is read as a signed 64-bit number. Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    /// The least.
    pub min: i64,
    /// The greatest.
    pub max: i64,
    /// An argument whose low 32 bits, taken as unsigned, the result does not exceed.
    pub at_most: Option<u8>,
}

/// A pointer that a helper returns. It points to the start of its object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pointer {
    /// What it points to.
    pub to: Pointee,
    /// Whether it may be null.
    pub may_be_null: bool,
    /// How long it may be used.
    pub lifetime: Lifetime,
}

/// What a returned pointer points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pointee {
    /// What the map argument holds: see [`MapType::lookup`](super::MapType::lookup).
    MapElement,
    /// A value of the map argument.
    MapValue,
    /// A ring-buffer record of r2 bytes, which only this run can write.
    Record,
    /// As many bytes as the low 32 bits of r3, which others may write too.
    DynptrData,
    /// The 4-byte counter inside the iterator in r1.
    IteratorCounter,
    /// A fixed view, such as `struct bpf_sock`.
    View(&'static Layout),
    /// A kernel structure that BTF describes. Reading within that type cannot fault.
    Kernel,
    /// A read-only kernel variable, whose type and size are those of the symbol in r1.
    PerCpuVariable,
}

/// How long a returned pointer may be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lifetime {
    /// Until the program ends.
    Run,
    /// Until the program releases it.
    Acquired,
    /// As long as the argument in this register.
    Argument(u8),
}

/// What a call does to the packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PacketEffect {
    /// Nothing.
    None,
    /// It may rewrite bytes. Pointers stay valid.
    Writes,
    /// It may rewrite and move the packet and its metadata, so all pointers to them are dead,
    /// even if the call fails.
    Moves(Length),
}

/// The length from `data` to `data_end` after a call that moves the packet. A call succeeds if it
/// returns 0. Arguments count with their low 32 bits, and are unsigned unless called signed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    /// Anything.
    Unknown,
    /// No less than before.
    NotShorter,
    /// No less than before, and on success at least the sum of these arguments.
    AtLeast(&'static [u8]),
    /// On success exactly r2, and otherwise anything.
    SetToR2,
    /// On success exactly r3 - r2, and otherwise anything.
    SetToR3MinusR2,
    /// On success less by the signed r2, and at least 14. Otherwise the same. The metadata keeps
    /// its length.
    HeadMoved,
    /// On success more by the signed r2. Otherwise the same. If the program takes packets in
    /// fragments (`xdp.frags`), a success may give any length from the old one to that one. Only
    /// `BPF_PROG_TEST_RUN` hands fragments to other programs, and we assume that it is not used.
    TailMoved,
    /// The same. On success the metadata's length is less by the signed r2, and neither that nor
    /// the old one is negative.
    MetadataMoved,
}
