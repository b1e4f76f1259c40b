//! What the kernel's error message is about.

use super::state::{self, Kind};
use crate::isa::{FRAME_POINTER, Reg};

/// A complaint about bounds, with whatever the message tells of the access.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Complaint {
    pub(crate) subject: Subject,
    pub(crate) register: Option<Reg>,
    pub(crate) kind: Option<Kind>,
    pub(crate) object_size: Option<u64>,
    pub(crate) access_size: Option<u64>,
    pub(crate) forbids_zero_size: bool,
    /// Whether the message says that the next argument is the size.
    pub(crate) has_size_argument: bool,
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

/// The complaint, if the message is about bounds.
pub(crate) fn complaint(message: &str) -> Option<Complaint> {
    let subject = message.lines().find_map(subject)?;
    let object = |words: &str, kind| message.contains(words).then_some(kind);
    let kind = object("to map value", Kind::MapValue)
        .or(object("to map key", Kind::MapKey))
        .or(object("to memory", Kind::Memory))
        .or(object(" packet", Kind::Packet))
        .or(object(" stack", Kind::Stack))
        .or_else(|| state::kind(message.split_once(" pointer")?.0.rsplit(' ').next()?));
    let field = |name| leading_number(message.split_once(name)?.1);
    let access_size = field(" size=").or(field("access_size="));
    let object_size = field("value_size=")
        .or(field("key_size="))
        .or(field("mem_size="));
    // Before Linux 6.8 a size of 0 shows only as an empty access that fits and is still rejected.
    let room = object_size.or(field(",r="));
    let fits = room.is_none_or(|room| field(" off=").is_some_and(|offset| offset <= room));
    let register = message.split([' ', '\n']).find_map(register_named);
    Some(Complaint {
        subject,
        register,
        kind,
        object_size,
        access_size,
        forbids_zero_size: message.contains("zero-sized") || (access_size == Some(0) && fits),
        has_size_argument: message.contains("memory, len pair"),
    })
}

const SIZE: [&str; 3] = [
    "min value is negative, either use unsigned or",
    "unbounded memory access, use 'var",
    "invalid zero-sized read",
];
const POINTER: [&str; 9] = [
    "invalid access to map value,",
    "invalid access to map key,",
    "invalid access to memory,",
    "invalid access to packet,",
    "min value is negative, either use unsigned index",
    "unbounded memory access, make sure",
    "unbounded indirect variable offset stack access",
    "value is outside of",
    "offset is outside of the packet",
];
const ARITHMETIC: [&str; 4] = [
    "math between ",
    " pointer be out of bounds",
    " pointer offset ",
    " goes out of range",
];

/// Whether the message breaks off where it could still become a complaint about bounds.
pub(crate) fn is_cut_short(message: &str) -> bool {
    const STACK: &str =
        "invalid indirect unbounded variable-offset access read write to from stack";
    let words: Vec<_> = message.split(' ').collect();
    let rest = words[usize::from(register_named(words[0]).is_some())..].join(" ");
    let others = ["max value is outside of", "min value is outside of"];
    let mut phrases = SIZE
        .iter()
        .chain(&POINTER)
        .chain(&ARITHMETIC)
        .chain(&others);
    let is_about_stack = |word: &&str| {
        word.starts_with(['R', '('])
            || word.starts_with("var_off=")
            || word.starts_with("0x")
            || (STACK.split(' ').chain(["var_off", "off"])).any(|whole| whole.starts_with(word))
    };
    phrases.any(|phrase| phrase.starts_with(&rest))
        || (words[0] == "invalid" && words.iter().all(is_about_stack))
}

fn subject(line: &str) -> Option<Subject> {
    let has = |phrases: &[&str]| phrases.iter().any(|phrase| line.contains(phrase));
    // A read of stack that was never written has `off -8+0` instead.
    let leaves_stack = has(&["invalid "]) && has(&[" stack "]) && has(&["off=", "unbounded"]);
    if has(&SIZE) {
        Some(Subject::Size)
    } else if has(&POINTER) || leaves_stack {
        Some(Subject::Pointer)
    } else {
        has(&ARITHMETIC).then_some(Subject::Arithmetic)
    }
}

/// Whether the line is worded as the verifier's errors are, and so is no remark of the user's.
pub(super) fn is_from_kernel(line: &str) -> bool {
    const OPENINGS: &str = "invalid |unknown |unrecognized |unreachable |misaligned |cannot |\
        dereference of |At program exit|At callback|At async|infinite loop|back-edge|\
        BPF program is too large|The sequence of|Unreleased |combined stack size|last insn|\
        jump out of range|program of this type|the call stack|variable stack access|arg#|\
        Caller passes|too many |write into map|read from map|tail_call|function calls are";
    const ENDINGS: &str = "prohibited|not allowed|disallowed|forbidden|reserved fields";
    line.split(' ').next().and_then(register_named).is_some()
        || OPENINGS.split('|').any(|start| line.starts_with(start))
        || ENDINGS.split('|').any(|end| line.ends_with(end))
        || subject(line).is_some()
}

/// The register in a word such as `R2` or `R2(id=0,off=12,r=13)`.
fn register_named(word: &str) -> Option<Reg> {
    let number = leading_number(word.strip_prefix('R')?)?;
    Reg::try_from(number)
        .ok()
        .filter(|&register| register <= FRAME_POINTER)
}

fn leading_number(text: &str) -> Option<u64> {
    let digits = text.split(|c: char| !c.is_ascii_digit()).next()?;
    digits.parse::<u32>().ok().map(u64::from)
}
