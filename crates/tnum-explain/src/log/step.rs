//! One instruction of a log, with what the kernel prints around it.

use std::rc::Rc;

use tnum_model::helpers::{self, Helper, Runs};
use tnum_model::isa::{self, FRAME_POINTER, Instruction, Reg};

use super::state::State;

/// What is certain of an instruction that is newer than our semantics. It falls through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unmodelled {
    /// It changes this register and nothing else.
    Sets(Reg),
    /// It stores a sixth or later argument for the next call.
    PassesArgument,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) index: u32,
    pub(crate) instruction: Instruction,
    pub(crate) unmodelled: Option<Unmodelled>,
    pub(crate) helper: Option<&'static Helper>,
    pub(crate) text: Box<str>,
    /// The line of the log.
    pub(crate) line: u64,
    pub(crate) source: Option<Rc<str>>,
    pub(crate) before: State,
    pub(crate) after: State,
    /// The index of the callback that the verifier has entered from this call.
    pub(crate) callback: Option<u32>,
    /// Whether the path goes on at the step's target.
    pub(crate) jumped: bool,
}

impl Step {
    /// The step that a log shows as `index: (opcode) text`.
    pub(super) fn new(line: u64, index: u32, opcode: u8, text: &str) -> Self {
        let instruction = isa::parse(opcode, text);
        let mut step = Self {
            index,
            instruction,
            unmodelled: None,
            helper: None,
            text: text.into(),
            line,
            source: None,
            before: State::default(),
            after: State::default(),
            callback: None,
            jumped: false,
        };
        match instruction {
            Instruction::Unreadable => step.unmodelled = unmodelled(opcode, text),
            Instruction::CallHelper(_) | Instruction::CallKernel => step.helper = step.contract(),
            _ => {}
        }
        step
    }

    /// The name in an instruction such as `call bpf_probe_read#4`.
    pub(crate) fn callee(&self) -> &str {
        let name = self.text.trim_start_matches("call").trim();
        name.split('#').next().unwrap_or(name)
    }

    /// The name decides, since a vendor's kernel may number its helpers otherwise.
    fn contract(&self) -> Option<&'static Helper> {
        let name = self.callee();
        let numbered = match self.instruction {
            Instruction::CallHelper(number) => helpers::by_number(number),
            _ => None,
        };
        let is_unnamed = name.parse::<u32>().is_ok();
        numbered
            .filter(|helper| is_unnamed || name.strip_prefix("bpf_") == Some(helper.name))
            .or_else(|| helpers::by_name(name))
    }

    /// Whether it calls a helper that runs a callback before it returns.
    pub(crate) fn calls_back(&self) -> bool {
        let callback = self.helper.and_then(Helper::callback);
        callback.is_some_and(|(_, callback)| callback.runs != Runs::Later)
    }

    /// The index that control falls through to.
    pub(crate) fn successor(&self) -> Option<u32> {
        match self.unmodelled {
            Some(_) => self.index.checked_add(1),
            None => self.instruction.successor(self.index),
        }
    }

    /// The index that a jump, a local call or a callback leads to.
    pub(crate) fn target(&self) -> Option<u32> {
        self.callback.or(self.instruction.target(self.index))
    }

    /// Whether the path goes on inside a function or a callback.
    pub(crate) fn enters_function(&self) -> bool {
        self.jumped && self.instruction.is_call()
    }

    /// Whether the register may hold something else afterwards.
    pub(crate) fn may_change(&self, register: Reg) -> bool {
        match self.unmodelled {
            Some(effect) => effect == Unmodelled::Sets(register),
            None => self.callback.is_some() || self.instruction.may_change(register),
        }
    }

    /// Whether the step heads a loop whose rounds the verifier does not count.
    pub(super) fn heads_open_loop(&self) -> bool {
        match self.instruction {
            Instruction::MayGoto(_) => true,
            Instruction::CallKernel => {
                self.callee().starts_with("bpf_iter_") && self.callee().ends_with("_next")
            }
            _ => false,
        }
    }
}

/// Arithmetic and loads change only their destination, whatever new forms they get.
fn unmodelled(opcode: u8, text: &str) -> Option<Unmodelled> {
    match opcode & 7 {
        1 | 4 | 7 => {
            let (dst, _) = text
                .trim_start_matches("(u32) ")
                .strip_prefix(['r', 'w'])?
                .split_once(' ')?;
            let dst = dst.parse().ok().filter(|&dst| dst < FRAME_POINTER)?;
            Some(Unmodelled::Sets(dst))
        }
        2 | 3 => text
            .contains("*)(r11 ")
            .then_some(Unmodelled::PassesArgument),
        _ => None,
    }
}
