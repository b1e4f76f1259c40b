//! Rejections that are not about bounds: where the register at fault comes from, and what
//! mends that.

use tnum_model::advice::{self, Advice, Mistake, c};
use tnum_model::isa::{Alu, FRAME_POINTER, Instruction, Operand, Reg};

use super::meaning::{READ_SAFELY, RELOCATE, function, meaning};
use super::origin::{self, Origin};
use crate::log::{self, Fault, Kind, Path, Rejection, Step};
use crate::report::{Clue, Place};
use crate::words;

/// What can be said of such a rejection.
pub(crate) struct Account {
    pub(crate) reason: String,
    /// Where the register at fault got what it holds, with the position of that step.
    pub(crate) clue: Option<(usize, Clue)>,
    pub(crate) advice: Option<Advice>,
}

pub(crate) fn account(path: &Path, message: &str) -> Account {
    let Some(rejection @ &Rejection { fault, .. }) = Rejection::of(message) else {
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
        instruction => Some(instruction.address()?.base),
    });
    let name = register.map_or("the register".into(), |register| format!("r{register}"));
    let is_number = lacks_pointer(fault, message);
    let has_origin = !matches!(
        fault,
        Fault::UnwrittenStack | Fault::OfExit | Fault::OfProgram | Fault::Other
    );
    let origin = register
        .filter(|_| has_origin)
        .and_then(|register| origin::trace(path, register, is_number));
    let (reason, usual) = meaning(rejection, &name, message, path.steps.last());
    let particular = origin.and_then(|(position, origin)| match fault {
        _ if is_number => mend_number(origin, &path.steps[position], message),
        Fault::UnsetRegister => mend_unset(origin, register?, position, path),
        _ => None,
    });
    let advice = match fault {
        Fault::MayBeNull => Mistake::Null.advice(),
        _ => advice::in_words(particular.unwrap_or(usual)),
    };
    let clue = origin.map(|(position, origin)| {
        let step = &path.steps[position];
        (position, clue(step, &name, origin, Some(fault)))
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
    let name = format!("r{register}");
    Some(clue(&path.steps[position], &name, origin, None))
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

fn mend_number(origin: Origin, step: &Step, message: &str) -> Option<String> {
    let wants_kernel_pointer = message.contains("expected=ptr_");
    Some(match origin {
        Origin::WideConstant(0) => format!("the program seems not to be linked: {RELOCATE}"),
        Origin::Returned if step.callee() == "bpf_get_current_task" && wants_kernel_pointer => {
            "call bpf_get_current_task_btf(), whose result the verifier knows as a pointer".into()
        }
        Origin::Returned if step.callee() == "bpf_get_current_task" => {
            format!(
                "call bpf_get_current_task_btf(), whose result the verifier knows as a \
                 pointer; or {READ_SAFELY}"
            )
        }
        Origin::Constant(0) | Origin::FoundNull => {
            "the pointer is NULL on this path: leave before the use where it is NULL, or \
             give it a value on every path"
                .into()
        }
        Origin::Returned if step.after.register(0).is_some_and(|result| result.nullable) => {
            "the result is NULL on this path: leave before the use where it is NULL".into()
        }
        Origin::Loaded(_) | Origin::Filled | Origin::Returned | Origin::Argument
            if wants_kernel_pointer =>
        {
            "pass a pointer that comes straight from a typed argument of the program (as in \
             fentry, tp_btf or lsm) or from a helper that returns one; a copied address will \
             not do"
                .into()
        }
        Origin::Loaded(Some(Kind::MapValue)) => {
            format!(
                "a pointer that is stored in a map or a global variable comes back as a \
                 number: store an index or a key instead, or {READ_SAFELY}"
            )
        }
        // No address fits in 32 bits, so the field must be meant as `data` or `data_end`.
        Origin::Loaded(Some(Kind::Context)) if origin::is_narrow_load(step) => {
            "in this type of program that field is no pointer to the packet: check the \
             section name and the type of the context. A socket filter has to copy the bytes \
             with bpf_skb_load_bytes()"
                .into()
        }
        Origin::Loaded(_) | Origin::Filled | Origin::Returned | Origin::Argument => {
            format!("to the verifier this address is only a number: {READ_SAFELY}")
        }
        Origin::Spoiled => "keep the pointer in a pointer or a `long`, never in a 32-bit \
             variable, and only add to it"
            .into(),
        Origin::PacketMoved => Mistake::PacketMoved.advice().summary,
        Origin::Released => Mistake::Released.advice().summary,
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
        (_, 0) if is_at_exit => "return a value on every path, and initialize the variable \
             that you return; a program cannot be `void`"
            .into(),
        _ if is_copy && !is_program => {
            "the instruction only copies the register, as a compiler does with a variable \
             that is not initialized on this path. Initialize each variable where it is \
             declared; if they all are, compile with -O2, which copies less"
                .into()
        }
        (Origin::NeverSet, 2..=5) if is_program => {
            "a program has one argument, its context: get the others from that, as \
             BPF_KPROBE() and BPF_PROG() do. If it has only one already, initialize each \
             variable where it is declared"
                .into()
        }
        (Origin::Clobbered, _) if path.steps.last()?.instruction.is_call() => {
            "pass the function all of its arguments, each with a value: check its prototype, \
             and initialize each variable where it is declared"
                .into()
        }
        _ => return None,
    })
}

/// The advice where a pointer is missing only on a path that no input follows.
pub(crate) fn mend_on_dead_path() -> Advice {
    let summary = "initialize the pointer to NULL where it is declared, and test it for NULL right \
         before this use";
    let place = vec!["/* right before the use of the pointer p */".into()];
    advice::with_c(summary, [place, c::null_check()].concat())
}
