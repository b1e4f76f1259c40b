//! Puts what a rejection means, and its usual cure, in the terms of one log.

use tnum_model::advice::Mistake;
use tnum_model::isa::Instruction;

use crate::log::{Fault, Rejection, Step};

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
    rejection: &Rejection,
    name: &str,
    message: &str,
    last: Option<&Step>,
) -> (String, String) {
    let called = last
        .filter(|step| step.instruction.is_call())
        .map_or("the function".into(), function);
    let reason = rejection.reason.replace("{name}", name);
    let reason = reason.replace("{called}", &called);
    let cure = rejection.cure.replace("{READ_SAFELY}", READ_SAFELY);
    let cure = cure.replace("{RELOCATE}", RELOCATE);
    match rejection.fault {
        Fault::WrongType => wrong_type(name, &called, message).unwrap_or((reason, cure)),
        Fault::UnwrittenStack => (unwritten_byte(message).unwrap_or(reason), cure),
        Fault::ReadOnly => (reason, Mistake::ReadOnly.advice().summary),
        _ => (reason, cure),
    }
}

/// Reads `off -32+10 size 16`.
fn unwritten_byte(message: &str) -> Option<String> {
    let (_, numbers) = message.lines().next()?.split_once(" off ")?;
    let (place, size) = numbers.split_once(" size ")?;
    let (start, byte) = place.split_once('+')?;
    Some(format!(
        "byte {byte} of the {size} at fp{start} is read before it is written"
    ))
}

fn wrong_type(name: &str, called: &str, message: &str) -> Option<(String, String)> {
    let word_after = |key: &str| {
        let (_, rest) = message.split_once(key)?;
        rest.split([' ', ',', '\'', '\n']).next()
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
    let (found, expected) = (plainly(word_after(" type=")?), word_after(" expected=")?);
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
    let reason = format!("{called} needs {wanted} in {name}, and is given {found}");
    Some((reason, cure.into()))
}
