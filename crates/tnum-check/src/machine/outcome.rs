//! What the machine is told, and what it gives back.

use super::state::Slots;
use super::word::Word;
use crate::program::{Call, Fault};

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// How often a loop may go round on a condition that depends on the inputs.
    pub(crate) undecided_rounds: usize,
    /// Whether signed `+`, `-`, `*` and `<<` wrap, as under `-fwrapv`.
    pub(crate) signed_wraps: bool,
    /// Whether to fill in [`Outcome::comparisons`].
    pub(crate) watches_comparisons: bool,
}

impl Settings {
    pub(crate) fn new(signed_wraps: bool, undecided_rounds: usize) -> Self {
        Self {
            undecided_rounds,
            signed_wraps,
            watches_comparisons: false,
        }
    }
}

/// What a comparison of `a` with `b` can meet: it is false, it is true, `a` equals `b`, `a` is one
/// less, `a` is one more.
pub(crate) const WAYS: usize = 5;

pub(crate) struct Outcome<W: Word> {
    /// They mean nothing where a fault's condition holds.
    pub(crate) results: Vec<W>,
    /// The condition that the end of the program is reached.
    pub(crate) ends: W::Bool,
    /// For any input, the first whose condition holds is the one that happens.
    pub(crate) faults: Vec<(Fault, W::Bool)>,
    /// For each comparison, the conditions that it ever goes each of the [`WAYS`].
    pub(crate) comparisons: Vec<[W::Bool; WAYS]>,
    /// After `run_round`, the condition that the loop's head is reached, and the slots there.
    pub(crate) at_head: Option<(W::Bool, Slots<W>)>,
}

impl<W: Word> Outcome<W> {
    pub(crate) fn is_faulty(&self) -> W::Bool {
        let conditions = self.faults.iter().map(|&(_, condition)| condition);
        conditions.fold(W::truth(false), |any, condition| any | condition)
    }
}

/// Can put something simpler in the place of what a call has computed.
pub(crate) trait Summarizer<W: Word> {
    fn knows(&self, function: &str) -> bool;
    fn summarize(&mut self, call: EndedCall<W>);
}

pub(crate) struct EndedCall<'a, W: Word> {
    pub(crate) call: &'a Call,
    /// The condition that the call is made.
    pub(crate) guard: W::Bool,
    pub(crate) before: &'a Slots<W>,
    pub(crate) after: &'a mut Slots<W>,
    /// Those met inside the call.
    pub(crate) faults: &'a mut [(Fault, W::Bool)],
}
