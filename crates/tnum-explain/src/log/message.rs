//! What the kernel's error message is about.

use tnum_model::isa::{FRAME_POINTER, Reg};

use super::claims::{Complaint, Kind, Quoted, Subject};
use super::fault::Fault;
use super::state;

/// The complaint, if the message is about bounds.
pub(crate) fn complaint(message: &str) -> Option<Complaint> {
    let subject = match message.lines().find_map(subject)? {
        // For a program without privileges, the kernel tries each new pointer as an access.
        _ if message.contains(" goes out of range") => Subject::Arithmetic,
        subject => subject,
    };
    let has = |words| message.contains(words);
    let object = |words, kind| has(words).then_some(kind);
    let kind = object("to map value", Kind::MapValue)
        .or(object("of map value", Kind::MapValue))
        .or(object("to map key", Kind::MapKey))
        .or(object("to memory", Kind::Memory))
        .or(object(" packet", Kind::Packet))
        .or(object(" stack", Kind::Stack))
        .or(UNSIZED
            .into_iter()
            .find_map(|words| object(words, Kind::Other)))
        .or_else(|| state::kind(message.split_once(" pointer")?.0.rsplit(' ').next()?));
    let field = |name| leading_number(message.split_once(name)?.1);
    let count = |name| field(name).and_then(|number| u64::try_from(number).ok());
    let access_size = count(" size=")
        .or(count("access_size="))
        .or(count(" size "));
    let object_size = count("value_size=")
        .or(count("key_size="))
        .or(count("mem_size="));
    let offset = field(" off=").or(field(" at off ")).or(field(" with off "));
    let quoted = match kind {
        Some(Kind::Packet) if !has("(id=0,") => Quoted::FixedPart,
        Some(Kind::Stack) if has("variable") => Quoted::FixedPart,
        Some(Kind::Packet | Kind::Stack | Kind::Other) => Quoted::Exact,
        _ if has("min value is outside") => Quoted::Least,
        _ if has("max value is outside") => Quoted::Greatest,
        _ => Quoted::Either,
    };
    // Before Linux 6.8 a size of 0 shows only as an empty access that fits and is still rejected.
    let checked = count(",r=");
    let fits = (object_size.or(checked))
        .is_none_or(|room| offset.is_some_and(|offset| (0..=room as i64).contains(&offset)));
    Some(Complaint {
        subject,
        register: message.split([' ', '\n']).find_map(register_named),
        kind,
        object_size,
        access_size,
        offset: offset.map(|offset| (offset, quoted)),
        checked,
        forbids_zero_size: has("zero-sized") || (access_size == Some(0) && fits),
        addend: [" pointer and ", " pointer offset "]
            .into_iter()
            .find_map(|words| message.split_once(words)?.1.split(' ').next()?.parse().ok()),
        size_limit: count("u64=[0,"),
        has_size_argument: has("memory, len pair"),
    })
}

/// The register that a message names: as `R2`, or as a function's `arg#1`.
pub(crate) fn register_in(message: &str) -> Option<Reg> {
    let argument = |word: &str| {
        let index = leading_number(word.strip_prefix("arg")?.trim_start_matches('#'))?;
        // Only the check of a helper's argument counts from 1.
        let register = index + i64::from(!message.contains("to helper arg"));
        (1..=5).contains(&register).then_some(register as Reg)
    };
    let words = || message.split([' ', '\n']);
    words()
        .find_map(register_named)
        .or_else(|| words().find_map(argument))
}

/// Accesses outside an object whose size no log shows.
const UNSIZED: [&str; 5] = [
    "access beyond struct ",
    "access beyond the end of member ",
    " invalid negative access",
    " buffer access: off=",
    "invalid access to flow keys",
];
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
    } else if has(&POINTER) || has(&UNSIZED) || leaves_stack {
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
        || is_familiar(line)
}

/// Whether the line is an error that we know, and so needs no log around it.
pub(super) fn is_familiar(line: &str) -> bool {
    let is_plain = |fault| match fault {
        // These phrases are everyday words too.
        Fault::WrongType | Fault::PointerArithmetic => register_in(line).is_some(),
        _ => true,
    };
    subject(line).is_some() || Fault::of(line).is_some_and(is_plain)
}

/// Whether a line that stands where the verifier puts its error has the words of one.
pub(super) fn sounds_like_error(line: &str) -> bool {
    const WORDS: &str = "cannot can't not doesn't isn't no missing invalid must only too should \
        expected expects failed unable unsupported unknown unmatched exceeded required requires \
        without abusing bug misconfigured rejected";
    let mut words = line.split([' ', ',', '.', ':', '!']);
    words.any(|word| {
        WORDS
            .split(' ')
            .any(|known| known.eq_ignore_ascii_case(word))
    })
}

/// Whether the line is what the kernel says of a function's BTF before it checks the function.
/// Only at a call can it be an error.
pub(super) fn is_note_on_types(line: &str) -> bool {
    line.contains(" reference type('") && line.contains("size cannot be determined")
}

/// The register in a word such as `R2` or `R2(id=0,off=12,r=13)`.
fn register_named(word: &str) -> Option<Reg> {
    let number = leading_number(word.strip_prefix('R')?)?;
    Reg::try_from(number)
        .ok()
        .filter(|&register| register <= FRAME_POINTER)
}

/// The kernel prints these numbers from 32 bits.
fn leading_number(text: &str) -> Option<i64> {
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let digits = text.split(|c: char| !c.is_ascii_digit()).next()?;
    Some(sign * i64::from(digits.parse::<u32>().ok()?))
}
