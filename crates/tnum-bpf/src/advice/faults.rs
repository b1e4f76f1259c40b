//! Rejections that are not about bounds: what each means, and what usually mends it.

use super::c;
use super::origin::{self, Origin};
use crate::evidence::Kind;
use crate::isa::{Alu, FRAME_POINTER, Instruction, Operand, Reg};
use crate::log::{self, Fault, Path, Step};
use crate::report::{Advice, Clue, Place};
use crate::words;

/// What can be said of such a rejection.
pub(crate) struct Account {
    pub(crate) reason: String,
    /// Where the register at fault got what it holds, with the position of that step.
    pub(crate) clue: Option<(usize, Clue)>,
    pub(crate) advice: Option<Advice>,
}

pub(crate) fn account(path: &Path, message: &str) -> Account {
    let Some(fault) = Fault::of(message) else {
        let reason = "the kernel's message is not about bounds".into();
        return Account {
            reason,
            clue: None,
            advice: None,
        };
    };
    let register = log::register_in(message).or_else(|| match path.steps.last()?.instruction {
        Instruction::Store {
            src: Operand::Register(src),
            ..
        } if fault == Fault::NarrowSpill => Some(src),
        Instruction::Load { at, .. }
        | Instruction::Store { at, .. }
        | Instruction::Atomic { at, .. } => Some(at.base),
        _ => None,
    });
    let name = register.map_or("the register".into(), |register| format!("r{register}"));
    let is_number = lacks_pointer(fault, message);
    let has_origin = {
        use Fault::*;
        matches!(
            fault,
            NotAPointer
                | MayBeNull
                | WrongType
                | UnsetRegister
                | NarrowSpill
                | PointerArithmetic
                | ReadOnly
        )
    };
    let origin = register
        .filter(|_| has_origin)
        .and_then(|register| origin::trace(path, register, is_number));
    let (reason, usual) = meaning(fault, &name, message, path.steps.last());
    let particular = origin.and_then(|(position, origin)| match fault {
        _ if is_number => mend_number(origin, &path.steps[position], message),
        Fault::UnsetRegister => mend_unset(origin, register?, position, path),
        _ => None,
    });
    let mut advice = Advice::in_words(particular.unwrap_or(usual));
    if fault == Fault::MayBeNull {
        advice.c = c::null_check();
    }
    let clue = origin.map(|(position, origin)| {
        (
            position,
            clue(&path.steps[position], &name, origin, Some(fault)),
        )
    });
    Account {
        reason,
        clue,
        advice: Some(advice),
    }
}

/// Where a size that may be 0 comes from.
pub(crate) fn origin_of_size(path: &Path, register: Reg) -> Option<Clue> {
    let (position, origin) = origin::trace(path, register, false)?;
    Some(clue(
        &path.steps[position],
        &format!("r{register}"),
        origin,
        None,
    ))
}

fn clue(step: &Step, name: &str, origin: Origin, fault: Option<Fault>) -> Clue {
    let title = match origin {
        Origin::NeverSet => format!("nothing on this path sets {name}"),
        Origin::Clobbered => format!("nothing sets {name} after instruction {}", step.index),
        _ => format!("what is in {name} comes from instruction {}", step.index),
    };
    Clue {
        title,
        at: Place::of(step),
        label: tell(origin, fault, step),
    }
}

/// Whether the register holds a number where a pointer is needed.
pub(crate) fn lacks_pointer(fault: Fault, message: &str) -> bool {
    let is_number = [" type=scalar ", " type=inv ", "but got scalar"]
        .iter()
        .any(|words| message.contains(words));
    fault == Fault::NotAPointer || (fault == Fault::WrongType && is_number)
}

fn function(step: &Step) -> String {
    match step.instruction {
        Instruction::CallHelper(_) | Instruction::CallKernel => format!("{}()", step.callee()),
        _ => "the function".into(),
    }
}

fn tell(origin: Origin, fault: Option<Fault>, step: &Step) -> String {
    let function = function(step);
    let may_be_null = fault == Some(Fault::MayBeNull);
    match origin {
        Origin::Constant(0) if fault.is_some() => "it is set to 0, which is NULL, here".into(),
        Origin::WideConstant(_) if matches!(fault, Some(Fault::WrongType | Fault::ReadOnly)) => {
            "it is set here".into()
        }
        Origin::Constant(value) | Origin::WideConstant(value) => {
            format!("it is set to {} here", words::number(value))
        }
        Origin::Loaded(_) if may_be_null => "this field may be NULL".into(),
        Origin::Loaded(Some(kind)) if kind != Kind::Other => {
            format!("it is read from the {} here", words::noun(kind))
        }
        Origin::Loaded(_) => "it is read from memory here".into(),
        Origin::Returned if may_be_null => {
            format!("{function} may return NULL, and no test for that follows")
        }
        Origin::Returned if fault == Some(Fault::UnsetRegister) => {
            format!("{function} returns nothing")
        }
        Origin::Returned => format!("it is the result of {function}"),
        Origin::Filled => format!("{function} may write it to the stack here, as plain bytes"),
        Origin::Clobbered => "r1 to r5 hold nothing after a call".into(),
        Origin::Argument if may_be_null => {
            "it is an argument of this function, and may be NULL".into()
        }
        Origin::Argument => "it is an argument of the function that starts here".into(),
        Origin::NeverSet => "the function starts here".into(),
        Origin::FoundNull => "the path goes the way on which it is 0, or NULL".into(),
        Origin::Spoiled => "this turns a pointer into a number".into(),
        Origin::PacketMoved => {
            format!("{function} may move the packet, which makes numbers of all pointers into it")
        }
        Origin::Released => format!("{function} gives up what it points to"),
        Origin::FramePointer => "it points to the stack".into(),
    }
}

const READ_SAFELY: &str = "copy what it points to with bpf_probe_read_kernel() or BPF_CORE_READ(), \
    or with bpf_probe_read_user() for an address in user space";

const RELOCATE: &str = "load the object with a loader that fills in the addresses of maps, global \
    variables and string constants, such as a recent libbpf, and define each map in `SEC(\".maps\")`";

fn mend_number(origin: Origin, step: &Step, message: &str) -> Option<String> {
    let wants_kernel_pointer = message.contains("expected=ptr_");
    Some(match origin {
        Origin::WideConstant(0) => format!("the program seems not to be linked: {RELOCATE}"),
        Origin::Returned if step.callee() == "bpf_get_current_task" && wants_kernel_pointer => {
            "call bpf_get_current_task_btf(), whose result the verifier knows as a pointer".into()
        }
        Origin::Returned if step.callee() == "bpf_get_current_task" => {
            format!("call bpf_get_current_task_btf(), whose result the verifier knows as a pointer; or {READ_SAFELY}")
        }
        Origin::Constant(0) | Origin::FoundNull => {
            "the pointer is NULL on this path: leave before the use where it is NULL, or give it a value on every path".into()
        }
        Origin::Returned if step.after.register(0).is_some_and(|result| result.nullable) => {
            "the result is NULL on this path: leave before the use where it is NULL".into()
        }
        Origin::Loaded(_) | Origin::Filled | Origin::Returned | Origin::Argument if wants_kernel_pointer => {
            "pass a pointer that comes straight from a typed argument of the program (as in fentry, tp_btf or lsm) \
             or from a helper that returns one; a copied address will not do".into()
        }
        Origin::Loaded(Some(Kind::MapValue)) => {
            format!("a pointer that is stored in a map or a global variable comes back as a number: store an index or a key instead, or {READ_SAFELY}")
        }
        // No address fits in 32 bits, so the field must be meant as `data` or `data_end`.
        Origin::Loaded(Some(Kind::Context)) if origin::is_narrow_load(step) => {
            "in this type of program that field is no pointer to the packet: check the section name and the type of \
             the context. A socket filter has to copy the bytes with bpf_skb_load_bytes()".into()
        }
        Origin::Loaded(_) | Origin::Filled | Origin::Returned | Origin::Argument => {
            format!("to the verifier this address is only a number: {READ_SAFELY}")
        }
        Origin::Spoiled => "keep the pointer in a pointer or a `long`, never in a 32-bit variable, and only add to it".into(),
        Origin::PacketMoved => "read `data` and `data_end` from the context again after the call, make your pointers from them, and check them again".into(),
        Origin::Released => "move the use before the call that gives the object up".into(),
        _ => return None,
    })
}

fn mend_unset(origin: Origin, register: Reg, position: usize, path: &Path) -> Option<String> {
    let is_program = position == 0 && path.steps[0].index == 0;
    let is_at_exit = path.steps.last()?.instruction == Instruction::Exit;
    let is_copy = match path.steps.last()?.instruction {
        Instruction::Store { at, .. } => at.base == FRAME_POINTER,
        Instruction::Alu { op, .. } => op == Alu::Move,
        _ => false,
    };
    Some(match (origin, register) {
        (_, 0) if is_at_exit => "return a value on every path, and initialize the variable that you return; a program cannot be `void`".into(),
        _ if is_copy && !is_program => {
            "the instruction only copies the register, as a compiler does with a variable that is not initialized on this \
             path. Initialize each variable where it is declared; if they all are, compile with -O2, which copies less".into()
        }
        (Origin::NeverSet, 2..=5) if is_program => {
            "a program has one argument, its context: get the others from that, as BPF_KPROBE() and \
             BPF_PROG() do. If it has only one already, initialize each variable where it is declared".into()
        }
        (Origin::Clobbered, _) if path.steps.last()?.instruction.is_call() => {
            "pass the function all of its arguments, each with a value: check its prototype, and initialize each variable where it is declared".into()
        }
        _ => return None,
    })
}

/// What the fault means, and its usual cure. `name` is the register's.
fn meaning(fault: Fault, name: &str, message: &str, last: Option<&Step>) -> (String, String) {
    let called = last
        .filter(|step| step.instruction.is_call())
        .map_or("the function".into(), function);
    let same = |reason: &str, cure: &str| (reason.to_owned(), cure.to_owned());
    match fault {
        Fault::NotAPointer => (
            format!("{name} holds a number, and the instruction needs a pointer"),
            format!("give the pointer a value on every path, and test it for NULL. If it is an address in the kernel or in user space, {READ_SAFELY}"),
        ),
        Fault::MayBeNull => (
            format!("{name} may be NULL"),
            "test the pointer for NULL as soon as you get it, before you use it or add to it".into(),
        ),
        Fault::PastPacketEnd => same(
            "the end of the packet may only be compared with",
            "leave `data_end` as it is: add to the other pointer, and compare that with it",
        ),
        Fault::WrongType => wrong_type(name, &called, message),
        Fault::UnsetRegister => (
            format!("{name} is read before anything has been put in it"),
            "initialize each variable where it is declared; the compiler may copy a variable on a path that never uses it".into(),
        ),
        Fault::UnwrittenStack => same(
            &unwritten_byte(message).unwrap_or("some bytes of the stack are read before they are written".into()),
            "clear the whole variable first with `__builtin_memset(&x, 0, sizeof(x))`; an initializer may leave out a struct's padding",
        ),
        Fault::NarrowSpill => same(
            "only part of a pointer is stored to the stack or read back from it",
            "keep pointers in 64-bit variables. The compiler takes `data` and `data_end` for 32-bit numbers and \
             may spill them as such, so put `asm volatile(\"\" : \"+r\"(p));` right after you read each into a pointer p",
        ),
        Fault::PointerArithmetic => (
            format!("this operation is not allowed on the pointer in {name}"),
            "only add to or subtract from a pointer, in 64 bits. If the compiler made the operation, as in turning \
             `p + 1` into `p | 1`, put `asm volatile(\"\" : \"+r\"(p));` before it".into(),
        ),
        Fault::MovedContext => (
            format!("{name} points into the middle of the context, whose fields must be read from its start"),
            "copy each field into a local variable once, at the top, with `*(volatile typeof(ctx->f) *)&ctx->f`, and take no field's address".into(),
        ),
        Fault::ContextField => same(
            "this type of program may not use that field of its context, or not with this size",
            "check that the section name gives the type of program that you mean, and that the context has its type; read each field with its own size",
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
            "write to a copy on the stack or in a map; a global variable that you change must not be `const`",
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
            "see what each type may call with `sudo bpftool feature probe`, and check the section name. A newer kernel \
             may offer it; kernel lockdown or a missing CAP_PERFMON may also hide it".into(),
        ),
        Fault::NeedsGpl => same(
            "only a program with a GPL-compatible licence may do this",
            "if your licence allows, add `char LICENSE[] SEC(\"license\") = \"GPL\";`",
        ),
        Fault::MaySleep => (
            format!("{called} may sleep, and this program may not, or not here"),
            "use a sleepable section, such as `fentry.s/` or `uprobe.s/`, and call it outside locks".into(),
        ),
        Fault::WrongMap => (
            format!("{called} does not work on this type of map"),
            "change the map's type, or use the helper that goes with it; `man bpf-helpers` names them".into(),
        ),
        Fault::Unreleased => same(
            "the program ends while it still holds something that it has acquired",
            "release it on every way out, as with bpf_ringbuf_submit(), bpf_ringbuf_discard() or bpf_sk_release(); \
             `alloc_insn` in the message is the instruction that acquired it",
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
            "count the rounds in a local variable with a constant limit, or use bpf_loop() or bpf_for()",
        ),
        Fault::MissingRelocation => same(
            "the program uses a type or field that this kernel lacks, so libbpf put an invalid call in its place",
            "guard the use with bpf_core_field_exists() or bpf_core_type_exists(), or correct the name",
        ),
        Fault::Unlinked => (
            "the program refers to a map or function that the loader has not linked in".into(),
            format!("{RELOCATE}. Define each function that you call, or guard a weak one with bpf_ksym_exists()"),
        ),
        Fault::Malformed => same(
            "the instructions are not a well-formed program",
            "compile with `clang -O2 -g -target bpf`, and load the object with a loader that links calls between functions, \
             such as libbpf. End every path with `return`, and initialize every variable, since a compiler may drop code that reads one that is not",
        ),
        Fault::NewInstruction => same(
            "the kernel does not know this instruction",
            "compile for an older instruction set, with `-mcpu=v3` or `-mcpu=v2`; if that does not help, the bytes are not a linked BPF program",
        ),
        Fault::BackEdge => same(
            "the program has a loop, which needs Linux 5.3 and privileges, or a function that calls itself",
            "unroll the loop with `#pragma unroll` and a constant limit, and use no recursion",
        ),
        Fault::TooComplex => same(
            "the verifier gave up: there are too many paths, or a loop runs too many rounds",
            "move the body of each long loop into a callback of bpf_loop(), and make large functions global and \
             `__noinline`, so that each is checked once; or split the program with tail calls",
        ),
        Fault::StackTooLarge => same(
            "the functions of one chain of calls need more stack than is allowed: 512 bytes together, or 256 before a tail call",
            "move large variables into a per-CPU array map with one element, and use a pointer to that",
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
        return (reason, "compare the arguments with the function's prototype; get at a map's contents with bpf_map_lookup_elem()".into());
    };
    let cure = match expected {
        "fp" => {
            "pass the address of a local variable or of a map value; copy the bytes there first if they are elsewhere"
        }
        "map_ptr" => "pass the map itself, as in `&my_map`, and check the order of the arguments",
        "ctx" => "pass the program's own context argument, unchanged",
        "map_value" => {
            "pass a pointer into a value that bpf_map_lookup_elem() has returned, not into a copy of it"
        }
        _ => {
            "pass the pointer just as the kernel or a helper gave it to you, not the address of a copy"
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

/// The advice where a pointer is missing only on a path that no input follows.
pub(crate) fn mend_on_dead_path() -> Advice {
    let mut advice = Advice::in_words(
        "initialize the pointer to NULL where it is declared, and test it for NULL right before this use",
    );
    advice.c = [
        vec!["/* right before the use of the pointer p */".into()],
        c::null_check(),
    ]
    .concat();
    advice
}

/// The advice for bytes of the stack that were never written.
pub(crate) fn mend_unwritten_stack() -> Advice {
    Advice::in_words(meaning(Fault::UnwrittenStack, "", "", None).1)
}
