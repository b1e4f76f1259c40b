//! What goes into a run, and what comes out.

use super::memory::{Origin, Word};
use crate::object::contents::Pc;
use crate::rules::{Role, Site};
use crate::ruling::Cause;

/// The world outside the program.
pub(crate) trait World {
    /// Any number will do: the machine brings it into the range that its role allows.
    fn input(&mut self, pc: Pc, role: Role) -> u64;

    /// Whether to do all that a proof allows for, and not just what a witness may rely on. Shared
    /// memory then changes between any two loads.
    fn is_hostile(&self) -> bool {
        false
    }

    /// Shows the registers before each instruction, each with its 64 bits.
    fn watch(&mut self, _pc: Pc, _registers: &mut dyn Iterator<Item = Option<(Word, u64)>>) {}
}

/// One call of [`World::input`].
#[derive(Clone)]
pub(crate) struct Asked {
    pub(crate) pc: Pc,
    pub(crate) role: Role,
    pub(crate) answer: u64,
    /// Whether the answer had any effect.
    pub(crate) is_used: bool,
    /// The effect in words, if it is worth telling and words were asked for.
    pub(crate) summary: Option<String>,
}

/// An input that the machine overruled, because a witness may not rely on it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Overruled {
    /// A load differs from what was loaded or stored there before.
    Reload { earlier: Origin, later: Origin },
    /// Today's kernels do not give this value here, or only some do.
    Unlikely { asked: usize },
    /// A guarded load that fails gives 0.
    ThroughNull { asked: usize },
}

pub(crate) struct Limits {
    pub(crate) steps: u64,
    /// The run ends at a fault here. It goes on after others, as if they had been skipped.
    pub(crate) target: Option<Site>,
    pub(crate) wants_words: bool,
}

#[derive(Default)]
pub(crate) struct Run {
    pub(crate) asked: Vec<Asked>,
    pub(crate) overruled: Vec<Overruled>,
    /// The first fault, with what went wrong.
    pub(crate) first_fault: Option<(Site, String)>,
    /// What went wrong at the target.
    pub(crate) target_fault: Option<(String, Cause)>,
    /// Why the run could not go on, if it met something that is not modelled.
    pub(crate) unmodelled: Option<String>,
    pub(crate) steps: u64,
}
