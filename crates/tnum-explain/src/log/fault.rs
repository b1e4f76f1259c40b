//! The kernel's objections that are not about bounds.

/// A kind of rejection. Those of one kind have the same cure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    NotAPointer,
    MayBeNull,
    PastPacketEnd,
    WrongType,
    UnsetRegister,
    UnwrittenStack,
    NarrowSpill,
    PointerArithmetic,
    MovedContext,
    ContextField,
    VariableOffset,
    Misaligned,
    ReadOnly,
    PacketArgument,
    LeakedAddress,
    UnavailableHelper,
    NeedsGpl,
    MaySleep,
    WrongMap,
    Unreleased,
    LockHeld,
    ReturnValue,
    InfiniteLoop,
    MissingRelocation,
    Unlinked,
    Malformed,
    NewInstruction,
    BackEdge,
    TooComplex,
    StackTooLarge,
    CallsTooDeep,
}

/// Phrases from Linux 4.14 onwards, and from libbpf where it rewrites the log. The first row with
/// a phrase that a line contains decides.
#[rustfmt::skip]
const PHRASES: &[(Fault, &[&str])] = &[
    (Fault::NotAPointer, &[
        "invalid mem access 'scalar'", "invalid mem access 'inv'", "invalid mem access 'imm'",
        "misaligned access off (0x0; 0xffffffffffffffff)",
    ]),
    (Fault::PastPacketEnd, &["invalid mem access 'pkt_end'", "arithmetic on pkt_end", "arithmetic on PTR_TO_PACKET_END"]),
    (Fault::MayBeNull, &[
        "_or_null'", "_or_null_'", "_or_null expected=", "_or_null_ expected=", "null-check it first",
        "Possibly NULL pointer passed", "is expected to be non-NULL",
    ]),
    (Fault::WrongType, &[" expected=", "invalid mem access '", " is of type ", "expected pointer to", "Caller passes invalid args"]),
    (Fault::UnsetRegister, &[" !read_ok"]),
    (Fault::UnwrittenStack, &["invalid read from stack", "invalid indirect read from stack"]),
    (Fault::NarrowSpill, &["invalid size of register spill", "invalid size of register fill", "attempt to corrupt spilled pointer"]),
    (Fault::LeakedAddress, &[" leaks addr ", "pointer comparison prohibited", "leaking pointer from stack", "prohibited for !root"]),
    (Fault::PointerArithmetic, &[
        " pointer arithmetic ", " on pointer prohibited", "= pointer prohibited", "subtract pointer from scalar",
        "partial copy of pointer", "sign-extension part of pointer", "subtraction from stack pointer",
    ]),
    (Fault::MovedContext, &["dereference of modified ctx ptr", "variable ctx access", "negative offset ctx ptr"]),
    (Fault::ContextField, &["invalid bpf_context access"]),
    (Fault::VariableOffset, &["variable stack access", "invalid variable offset", "invalid variable buffer offset"]),
    (Fault::Misaligned, &["misaligned access", "misaligned stack", "misaligned packet", "misaligned value", "misaligned context"]),
    (Fault::ReadOnly, &["write into map forbidden", "cannot write into ", "only read is supported", "frame pointer is read only"]),
    (Fault::PacketArgument, &["helper access to the packet is not allowed"]),
    (Fault::MissingRelocation, &["unknown#195896080", "<invalid CO-RE relocation>", "failed to resolve CO-RE relocation"]),
    (Fault::Unlinked, &[
        "unknown#2001", "unknown#2002", "<invalid BPF map reference>", "<invalid kfunc call>", "is referenced but wasn't",
        "is not pointing to valid bpf_map", "call to invalid destination", "unrecognized bpf_ld_imm64 insn",
        "invalid kernel function call not eliminated", "invalid access to map value pointer",
    ]),
    (Fault::UnavailableHelper, &[
        "unknown func ", "invalid func ", "program of this type cannot use helper", "calling kernel function ",
        "helper call is not allowed in probe",
    ]),
    (Fault::NeedsGpl, &["non-GPL compatible program", "GPL only function", "GPL compatible license"]),
    (Fault::MaySleep, &["might sleep in a non-sleepable", "must be sleepable to call", "sleepable helper "]),
    (Fault::WrongMap, &["cannot pass map_type "]),
    (Fault::Unreleased, &["Unreleased reference", "would lead to reference leak"]),
    (Fault::LockHeld, &["_unlock is missing", "-ed region", "while holding a lock", "Locking two bpf_spin_locks", " bpf_preempt_enable"]),
    (Fault::ReturnValue, &["At program exit", "At callback return", "At async callback return", "At subprogram exit"]),
    (Fault::InfiniteLoop, &["infinite loop detected"]),
    (Fault::BackEdge, &["back-edge from insn"]),
    (Fault::TooComplex, &["BPF program is too large", "jumps is too complex", "BPF program is too complex"]),
    (Fault::StackTooLarge, &["combined stack size of", "stack size of subprog", "call stack of previous frames is", ") is too large"]),
    (Fault::CallsTooDeep, &["frames is too deep"]),
    (Fault::NewInstruction, &["unknown opcode ", " uses reserved fields", "invalid BPF_ALU opcode", "invalid BPF_JMP", "unknown insn class"]),
    (Fault::Malformed, &[
        "last insn is not an exit or jmp", "jump out of range from insn", "unreachable insn ", "jump into the middle of ldimm64",
        "invalid BPF_LD_IMM insn", "invalid bpf_ld_imm64 insn", "number of funcs in func_info", "missing bpf_line_info for",
    ]),
];

impl Fault {
    /// The kind of a message that is not about bounds, if we know it.
    pub(crate) fn of(message: &str) -> Option<Self> {
        message.lines().find_map(|line| {
            let mut rows = PHRASES.iter();
            let row = rows.find(|(_, phrases)| phrases.iter().any(|phrase| line.contains(phrase)));
            row.map(|(fault, _)| *fault)
        })
    }

    /// Whether an `exit` can be at fault. Other messages after one come from later checks.
    pub(crate) fn can_be_of_exit(self) -> bool {
        use Fault::*;
        matches!(
            self,
            ReturnValue | Unreleased | LockHeld | UnsetRegister | LeakedAddress
        )
    }

    /// Whether the kernel objects to the program as a whole, so that the path does not matter.
    pub(crate) fn is_of_whole_program(self) -> bool {
        use Fault::*;
        matches!(
            self,
            Malformed | BackEdge | TooComplex | StackTooLarge | CallsTooDeep
        )
    }
}
