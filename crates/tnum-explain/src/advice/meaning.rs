//! What each kind of rejection means, and its usual cure.

use tnum_model::advice::Mistake;
use tnum_model::isa::Instruction;

use crate::log::{Fault, Step};

pub(super) const READ_SAFELY: &str = "copy what it points to with bpf_probe_read_kernel() or \
     BPF_CORE_READ(), or with bpf_probe_read_user() for an address in user space";

pub(super) const RELOCATE: &str = "load the object with a loader that fills in the addresses \
     of maps, global variables and string constants, such as a recent libbpf, and define \
     each map in `SEC(\".maps\")`";

/// The name of what a step calls.
pub(super) fn function(step: &Step) -> String {
    match step.instruction {
        Instruction::CallHelper(_) | Instruction::CallKernel => format!("{}()", step.callee()),
        _ => "the function".into(),
    }
}

/// What the fault means, and its usual cure. `name` is the register's.
pub(super) fn meaning(
    fault: Fault,
    name: &str,
    message: &str,
    last: Option<&Step>,
) -> (String, String) {
    let called = last
        .filter(|step| step.instruction.is_call())
        .map_or("the function".into(), function);
    let same = |reason: &str, cure: &str| (reason.to_owned(), cure.to_owned());
    match fault {
        Fault::NotAPointer => (
            format!("{name} holds a number, and the instruction needs a pointer"),
            format!(
                "give the pointer a value on every path, and test it for NULL. If it is \
                 an address in the kernel or in user space, {READ_SAFELY}"
            ),
        ),
        Fault::MayBeNull => (
            format!("{name} may be NULL"),
            Mistake::Null.advice().summary,
        ),
        Fault::PastPacketEnd => same(
            "the end of the packet may only be compared with",
            "leave `data_end` as it is: add to the other pointer, and compare that with it",
        ),
        Fault::WrongType => wrong_type(name, &called, message),
        Fault::UnsetRegister => (
            format!("{name} is read before anything has been put in it"),
            "initialize each variable where it is declared; the compiler may copy a variable \
             on a path that never uses it"
                .into(),
        ),
        Fault::UnwrittenStack => same(
            &unwritten_byte(message)
                .unwrap_or("some bytes of the stack are read before they are written".into()),
            "clear the whole variable first with `__builtin_memset(&x, 0, sizeof(x))`; an \
             initializer may leave out a struct's padding",
        ),
        Fault::NarrowSpill => same(
            "only part of a pointer is stored to the stack or read back from it",
            "keep pointers in 64-bit variables. The compiler takes `data` and `data_end` for \
             32-bit numbers and may spill them as such, so put `asm volatile(\"\" : \
             \"+r\"(p));` right after you read each into a pointer p",
        ),
        Fault::PointerArithmetic => (
            format!("this operation is not allowed on the pointer in {name}"),
            "only add to or subtract from a pointer, in 64 bits. If the compiler made the \
             operation, as in turning `p + 1` into `p | 1`, put `asm volatile(\"\" : \
             \"+r\"(p));` before it"
                .into(),
        ),
        Fault::MovedContext => (
            format!(
                "{name} points into the middle of the context, whose fields must be read \
                 from its start"
            ),
            "copy each field into a local variable once, at the top, with `*(volatile \
             typeof(ctx->f) *)&ctx->f`, and take no field's address"
                .into(),
        ),
        Fault::ContextField => same(
            "this type of program may not use that field of its context, or not with this size",
            "check that the section name gives the type of program that you mean, and that \
             the context has its type; read each field with its own size",
        ),
        Fault::VariableOffset => same(
            "this kernel allows no variable offset into this kind of object",
            "use a constant index, or keep the array in a map value and index that",
        ),
        Fault::Misaligned => same(
            "the address may not be a multiple of the size of the access",
            "align the variable, or copy its bytes with `__builtin_memcpy`",
        ),
        Fault::ReadOnly => same(
            "the program may not write to this memory",
            &Mistake::ReadOnly.advice().summary,
        ),
        Fault::PacketArgument => (
            format!("{called} may not be given a pointer into the packet"),
            "copy the bytes to the stack or to a map value, and pass that".into(),
        ),
        Fault::LeakedAddress => same(
            "a program loaded without privileges may not do this with a pointer",
            "load it as root, or with CAP_BPF and CAP_PERFMON",
        ),
        Fault::UnavailableHelper => (
            format!("this kernel does not offer {called} to this type of program"),
            "see what each type may call with `sudo bpftool feature probe`, and check the \
             section name. A newer kernel may offer it; kernel lockdown or a missing \
             CAP_PERFMON may also hide it"
                .into(),
        ),
        Fault::NeedsGpl => same(
            "only a program with a GPL-compatible licence may do this",
            "if your licence allows, add `char LICENSE[] SEC(\"license\") = \"GPL\";`",
        ),
        Fault::MaySleep => (
            format!("{called} may sleep, and this program may not, or not here"),
            "use a sleepable section, such as `fentry.s/` or `uprobe.s/`, and call it \
             outside locks"
                .into(),
        ),
        Fault::WrongMap => (
            format!("{called} does not work on this type of map"),
            "change the map's type, or use the helper that goes with it; `man bpf-helpers` \
             names them"
                .into(),
        ),
        Fault::Unreleased => same(
            "the program ends while it still holds something that it has acquired",
            "release it on every way out, as with bpf_ringbuf_submit(), \
             bpf_ringbuf_discard() or bpf_sk_release(); `alloc_insn` in the message is the \
             instruction that acquired it",
        ),
        Fault::LockHeld => same(
            "this is not allowed while a lock is held, or while preemption is off",
            "unlock on every path before you return or call a function",
        ),
        Fault::ReturnValue => same(
            "the verifier cannot see that the return value is one of those allowed",
            "return a constant from the range in the message on each path",
        ),
        Fault::InfiniteLoop => same(
            "the loop comes back to a state that it has been in, so it may never end",
            "count the rounds in a local variable with a constant limit, or use bpf_loop() \
             or bpf_for()",
        ),
        Fault::MissingRelocation => same(
            "the program uses a type or field that this kernel lacks, so libbpf put an \
             invalid call in its place",
            "guard the use with bpf_core_field_exists() or bpf_core_type_exists(), or \
             correct the name",
        ),
        Fault::Unlinked => (
            "the program refers to a map or function that the loader has not linked in".into(),
            format!(
                "{RELOCATE}. Define each function that you call, or guard a weak one \
                 with bpf_ksym_exists()"
            ),
        ),
        Fault::Malformed => same(
            "the instructions are not a well-formed program",
            "compile with `clang -O2 -g -target bpf`, and load the object with a loader that \
             links calls between functions, such as libbpf. End every path with `return`, \
             and initialize every variable, since a compiler may drop code that reads one \
             that is not",
        ),
        Fault::NewInstruction => same(
            "the kernel does not know this instruction",
            "compile for an older instruction set, with `-mcpu=v3` or `-mcpu=v2`; if that \
             does not help, the bytes are not a linked BPF program",
        ),
        Fault::BackEdge => same(
            "the program has a loop, which needs Linux 5.3 and privileges, or a function \
             that calls itself",
            "unroll the loop with `#pragma unroll` and a constant limit, and use no recursion",
        ),
        Fault::TooComplex => same(
            "the verifier gave up: there are too many paths, or a loop runs too many rounds",
            "move the body of each long loop into a callback of bpf_loop(), and make large \
             functions global and `__noinline`, so that each is checked once; or split the \
             program with tail calls",
        ),
        Fault::StackTooLarge => same(
            "the functions of one chain of calls need more stack than is allowed: 512 bytes \
             together, or 256 before a tail call",
            "move large variables into a per-CPU array map with one element, and use a \
             pointer to that",
        ),
        Fault::CallsTooDeep => same(
            "calls are nested more than 8 deep",
            "mark the smaller functions `static __always_inline`",
        ),
    }
}

/// Reads `off -32+10 size 16`.
fn unwritten_byte(message: &str) -> Option<String> {
    let (place, size) = message
        .lines()
        .next()?
        .split_once(" off ")?
        .1
        .split_once(" size ")?;
    let (start, byte) = place.split_once('+')?;
    Some(format!(
        "byte {byte} of the {size} at fp{start} is read before it is written"
    ))
}

fn wrong_type(name: &str, called: &str, message: &str) -> (String, String) {
    let word_after = |key: &str| {
        message
            .split_once(key)?
            .1
            .split([' ', ',', '\'', '\n'])
            .next()
    };
    let plainly = |kernel: &str| match kernel {
        "scalar" | "inv" => "a number".to_owned(),
        "fp" => "a pointer to the stack".into(),
        "map_ptr" => "a map".into(),
        "map_value" => "a pointer into a map value".into(),
        "ctx" => "the context".into(),
        "pkt" => "a pointer into the packet".into(),
        _ if kernel.ends_with("ptr_") => "a pointer to a kernel structure".into(),
        _ => format!("a `{kernel}`"),
    };
    let Some((found, expected)) = word_after(" type=").zip(word_after(" expected=")) else {
        let reason = format!("{name} is not the kind of value that is needed here");
        return (
            reason,
            "compare the arguments with the function's prototype; get at a map's \
             contents with bpf_map_lookup_elem()"
                .into(),
        );
    };
    let cure = match expected {
        "fp" => {
            "pass the address of a local variable or of a map value; copy the bytes there \
             first if they are elsewhere"
        }
        "map_ptr" => "pass the map itself, as in `&my_map`, and check the order of the arguments",
        "ctx" => "pass the program's own context argument, unchanged",
        "map_value" => {
            "pass a pointer into a value that bpf_map_lookup_elem() has returned, not into a \
             copy of it"
        }
        _ => {
            "pass the pointer just as the kernel or a helper gave it to you, not the address \
             of a copy"
        }
    };
    let wanted = if expected == "fp" {
        "a pointer to the stack, a map value or the like".into()
    } else {
        plainly(expected)
    };
    (
        format!(
            "{called} needs {wanted} in {name}, and is given {}",
            plainly(found)
        ),
        cure.into(),
    )
}
