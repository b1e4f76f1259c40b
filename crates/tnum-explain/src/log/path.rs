//! The path that the verifier was on when it stopped.

use std::mem::take;

use rustc_hash::FxHashSet;
use tnum_model::isa::{Instruction, Reg};

use super::claims::Description;
use super::step::Step;

/// How far back [`kernel_view`] looks for a description.
pub(super) const LOOK_BACK: usize = 48;

/// How much of its beginning a path has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Start {
    /// All: it starts where a program or a global function does.
    Entry,
    /// It starts from a state that the verifier itself took up.
    Resumed,
    /// Lines are missing before it.
    #[default]
    Cut,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    pub(crate) start: Start,
    /// Whether only a mispredicting processor would take it.
    pub(crate) speculative: bool,
    pub(crate) steps: Vec<Step>,
}

impl Path {
    /// The positions at which the path comes back to the head of a `may_goto` or iterator loop.
    /// There the verifier forgets what differs from round to round.
    pub(crate) fn open_rounds(&self) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        let mut is_return = |step: &Step| {
            step.heads_open_loop() && (!seen.insert(step.index) || self.start != Start::Entry)
        };
        (0..self.steps.len())
            .filter(|&position| is_return(&self.steps[position]))
            .collect()
    }

    /// The rest of the path, as if the verifier had taken it up here.
    pub(crate) fn resumed_at(&self, position: usize) -> Self {
        Self {
            start: Start::Resumed,
            speculative: self.speculative,
            steps: self.steps[position..].to_vec(),
        }
    }

    pub(crate) fn enters_callback(&self) -> bool {
        self.steps
            .iter()
            .any(|step| step.jumped && step.callback.is_some())
    }

    /// The path without the rounds of callbacks that have returned. The verifier's count of them
    /// is not the helper's. With `keeps_running`, those of a helper that has not returned stay.
    ///
    /// Before Linux 6.7 the verifier goes on after the call when a round ends. Since then it goes
    /// back to the call.
    pub(crate) fn without_rounds(&self, keeps_running: bool) -> Self {
        let mut steps: Vec<Step> = Vec::new();
        // For each function entered: where its call is, and where the helper's first round began.
        let mut calls = Vec::new();
        let mut finished_since: Option<usize> = None;
        for (position, step) in self.steps.iter().enumerate() {
            let mut step = step.clone();
            let first_round = finished_since.take();
            if let Some(first) = first_round.filter(|_| !(keeps_running && step.jumped)) {
                step.before = take(&mut steps[first].before);
                steps.truncate(first);
            }
            if step.enters_function() {
                calls.push((steps.len(), first_round.unwrap_or(steps.len())));
            } else if step.instruction == Instruction::Exit
                && let Some(next) = self.steps.get(position + 1)
                && let Some((call, first)) = calls.pop()
                && steps[call].callback.is_some()
            {
                if next.index != steps[call].index {
                    steps.truncate(call + 1);
                    let call = &mut steps[call];
                    (call.jumped, call.callback, call.after) = (false, None, step.after);
                    continue;
                }
                finished_since = Some(first);
            }
            steps.push(step);
        }
        Self { steps, ..*self }
    }
}

/// The kernel's latest description of a register, as the last of `steps` finds it.
pub(crate) fn kernel_view(steps: &[Step], register: Reg) -> Option<Description<'_>> {
    let (last, earlier) = steps.split_last()?;
    if let Some(description) = last.before.register(register) {
        return Some(description);
    }
    for step in earlier.iter().rev().take(LOOK_BACK) {
        let description = step.after.register(register);
        if description.is_some() || step.may_change(register) {
            return description;
        }
    }
    None
}
