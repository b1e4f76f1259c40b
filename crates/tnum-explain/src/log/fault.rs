//! The kernel's objections that are not about bounds, with what each means and its usual cure.

use Fault::*;

/// What sets a kind of rejection apart, beyond its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    NotAPointer,
    MayBeNull,
    WrongType,
    UnsetRegister,
    UnwrittenStack,
    NarrowSpill,
    PointerArithmetic,
    ReadOnly,
    /// An `exit` can be at fault.
    OfExit,
    /// The kernel objects to the program as a whole, so the path does not matter.
    OfProgram,
    Other,
}

/// A kind of rejection.
pub(crate) struct Rejection {
    pub(crate) fault: Fault,
    phrases: &'static [&'static str],
    /// `{name}` stands for the register at fault, and `{called}` for the function that is called.
    pub(crate) reason: &'static str,
    /// It may quote `{READ_SAFELY}` and `{RELOCATE}`. Empty where a `Mistake` has the advice.
    pub(crate) cure: &'static str,
}

type Text = &'static str;

const fn row(fault: Fault, phrases: &'static [Text], reason: Text, cure: Text) -> Rejection {
    Rejection {
        fault,
        phrases,
        reason,
        cure,
    }
}

pub(crate) const CLEAR_FIRST: &str = "clear the whole variable first with \
    `__builtin_memset(&x, 0, sizeof(x))`; an initializer may leave out a struct's padding";

/// Phrases from Linux 4.14 onwards, and from libbpf where it rewrites the log. The first row with
/// a phrase that a line contains decides.
#[rustfmt::skip]
const REJECTIONS: &[Rejection] = &[
    row(NotAPointer, &["invalid mem access 'scalar'", "invalid mem access 'inv'", "invalid mem access 'imm'",
            "misaligned access off (0x0; 0xffffffffffffffff)"],
        "{name} holds a number, and the instruction needs a pointer",
        "give the pointer a value on every path, and test it for NULL. If it is an address in the \
         kernel or in user space, {READ_SAFELY}"),
    row(Other, &["invalid mem access 'pkt_end'", "arithmetic on pkt_end", "arithmetic on PTR_TO_PACKET_END"],
        "the end of the packet may only be compared with",
        "leave `data_end` as it is: add to the other pointer, and compare that with it"),
    row(MayBeNull, &["_or_null'", "_or_null_'", "_or_null expected=", "_or_null_ expected=",
            "null-check it first", "Possibly NULL pointer passed", "is expected to be non-NULL"],
        "{name} may be NULL",
        ""),
    row(WrongType, &[" expected=", "invalid mem access '", " is of type ", "expected pointer to",
            "Caller passes invalid args"],
        "{name} is not the kind of value that is needed here",
        "compare the arguments with the function's prototype; get at a map's contents with \
         bpf_map_lookup_elem()"),
    row(UnsetRegister, &[" !read_ok"],
        "{name} is read before anything has been put in it",
        "initialize each variable where it is declared; the compiler may copy a variable on a \
         path that never uses it"),
    row(UnwrittenStack, &["invalid read from stack", "invalid indirect read from stack"],
        "some bytes of the stack are read before they are written",
        CLEAR_FIRST),
    row(NarrowSpill, &["invalid size of register spill", "invalid size of register fill",
            "attempt to corrupt spilled pointer"],
        "only part of a pointer is stored to the stack or read back from it",
        "keep pointers in 64-bit variables. The compiler takes `data` and `data_end` for 32-bit \
         numbers and may spill them as such, so put `asm volatile(\"\" : \"+r\"(p));` right after \
         you read each into a pointer p"),
    row(OfExit, &[" leaks addr ", "pointer comparison prohibited", "leaking pointer from stack",
            "prohibited for !root"],
        "a program loaded without privileges may not do this with a pointer",
        "load it as root, or with CAP_BPF and CAP_PERFMON"),
    row(PointerArithmetic, &[" pointer arithmetic ", " on pointer prohibited", "= pointer prohibited",
            "subtract pointer from scalar", "partial copy of pointer", "sign-extension part of pointer",
            "subtraction from stack pointer"],
        "this operation is not allowed on the pointer in {name}",
        "only add to or subtract from a pointer, in 64 bits. If the compiler made the operation, \
         as in turning `p + 1` into `p | 1`, put `asm volatile(\"\" : \"+r\"(p));` before it"),
    row(Other, &["dereference of modified ctx ptr", "variable ctx access", "negative offset ctx ptr"],
        "{name} points into the middle of the context, whose fields must be read from its start",
        "copy each field into a local variable once, at the top, with `*(volatile typeof(ctx->f) \
         *)&ctx->f`, and take no field's address"),
    row(Other, &["invalid bpf_context access"],
        "this type of program may not use that field of its context, or not with this size",
        "check that the section name gives the type of program that you mean, and that the \
         context has its type; read each field with its own size"),
    row(Other, &["variable stack access", "invalid variable offset", "invalid variable buffer offset"],
        "this kernel allows no variable offset into this kind of object",
        "use a constant index, or keep the array in a map value and index that"),
    row(Other, &["misaligned access", "misaligned stack", "misaligned packet", "misaligned value",
            "misaligned context"],
        "the address may not be a multiple of the size of the access",
        "align the variable, or copy its bytes with `__builtin_memcpy`"),
    row(ReadOnly, &["write into map forbidden", "cannot write into ", "only read is supported",
            "frame pointer is read only"],
        "the program may not write to this memory",
        ""),
    row(Other, &["helper access to the packet is not allowed"],
        "{called} may not be given a pointer into the packet",
        "copy the bytes to the stack or to a map value, and pass that"),
    row(Other, &["unknown#195896080", "<invalid CO-RE relocation>", "failed to resolve CO-RE relocation"],
        "the program uses a type or field that this kernel lacks, so libbpf put an invalid call \
         in its place",
        "guard the use with bpf_core_field_exists() or bpf_core_type_exists(), or correct the \
         name"),
    row(Other, &["unknown#2001", "unknown#2002", "<invalid BPF map reference>", "<invalid kfunc call>",
            "is referenced but wasn't", "is not pointing to valid bpf_map", "call to invalid destination",
            "unrecognized bpf_ld_imm64 insn", "invalid kernel function call not eliminated",
            "invalid access to map value pointer"],
        "the program refers to a map or function that the loader has not linked in",
        "{RELOCATE}. Define each function that you call, or guard a weak one with \
         bpf_ksym_exists()"),
    row(Other, &["unknown func ", "invalid func ", "program of this type cannot use helper",
            "calling kernel function ", "helper call is not allowed in probe"],
        "this kernel does not offer {called} to this type of program",
        "see what each type may call with `sudo bpftool feature probe`, and check the section \
         name. A newer kernel may offer it; kernel lockdown or a missing CAP_PERFMON may also \
         hide it"),
    row(Other, &["non-GPL compatible program", "GPL only function", "GPL compatible license"],
        "only a program with a GPL-compatible licence may do this",
        "if your licence allows, add `char LICENSE[] SEC(\"license\") = \"GPL\";`"),
    row(Other, &["might sleep in a non-sleepable", "must be sleepable to call", "sleepable helper "],
        "{called} may sleep, and this program may not, or not here",
        "use a sleepable section, such as `fentry.s/` or `uprobe.s/`, and call it outside locks"),
    row(Other, &["cannot pass map_type "],
        "{called} does not work on this type of map",
        "change the map's type, or use the helper that goes with it; `man bpf-helpers` names them"),
    row(OfExit, &["Unreleased reference", "would lead to reference leak"],
        "the program ends while it still holds something that it has acquired",
        "release it on every way out, as with bpf_ringbuf_submit(), bpf_ringbuf_discard() or \
         bpf_sk_release(); `alloc_insn` in the message is the instruction that acquired it"),
    row(OfExit, &["_unlock is missing", "-ed region", "while holding a lock", "Locking two bpf_spin_locks",
            " bpf_preempt_enable"],
        "this is not allowed while a lock is held, or while preemption is off",
        "unlock on every path before you return or call a function"),
    row(OfExit, &["At program exit", "At callback return", "At async callback return", "At subprogram exit"],
        "the verifier cannot see that the return value is one of those allowed",
        "return a constant from the range in the message on each path"),
    row(Other, &["infinite loop detected"],
        "the loop comes back to a state that it has been in, so it may never end",
        "count the rounds in a local variable with a constant limit, or use bpf_loop() or \
         bpf_for()"),
    row(OfProgram, &["back-edge from insn"],
        "the program has a loop, which needs Linux 5.3 and privileges, or a function that calls \
         itself",
        "unroll the loop with `#pragma unroll` and a constant limit, and use no recursion"),
    row(OfProgram, &["BPF program is too large", "jumps is too complex", "BPF program is too complex"],
        "the verifier gave up: there are too many paths, or a loop runs too many rounds",
        "move the body of each long loop into a callback of bpf_loop(), and make large functions \
         global and `__noinline`, so that each is checked once; or split the program with tail \
         calls"),
    row(OfProgram, &["combined stack size of", "stack size of subprog", "call stack of previous frames is",
            ") is too large"],
        "the functions of one chain of calls need more stack than is allowed: 512 bytes together, \
         or 256 before a tail call",
        "move large variables into a per-CPU array map with one element, and use a pointer to \
         that"),
    row(OfProgram, &["frames is too deep"],
        "calls are nested more than 8 deep",
        "mark the smaller functions `static __always_inline`"),
    row(Other, &["unknown opcode ", " uses reserved fields", "invalid BPF_ALU opcode", "invalid BPF_JMP",
            "unknown insn class"],
        "the kernel does not know this instruction",
        "compile for an older instruction set, with `-mcpu=v3` or `-mcpu=v2`; if that does not \
         help, the bytes are not a linked BPF program"),
    row(OfProgram, &["last insn is not an exit or jmp", "jump out of range from insn", "unreachable insn ",
            "jump into the middle of ldimm64", "invalid BPF_LD_IMM insn", "invalid bpf_ld_imm64 insn",
            "number of funcs in func_info", "missing bpf_line_info for"],
        "the instructions are not a well-formed program",
        "compile with `clang -O2 -g -target bpf`, and load the object with a loader that links \
         calls between functions, such as libbpf. End every path with `return`, and initialize \
         every variable, since a compiler may drop code that reads one that is not"),
];

impl Rejection {
    /// The kind of a message that is not about bounds, if we know it.
    pub(crate) fn of(message: &str) -> Option<&'static Self> {
        message.lines().find_map(|line| {
            let mut rows = REJECTIONS.iter();
            rows.find(|row| row.phrases.iter().any(|phrase| line.contains(phrase)))
        })
    }
}

impl Fault {
    pub(crate) fn of(message: &str) -> Option<Self> {
        Rejection::of(message).map(|row| row.fault)
    }
}
