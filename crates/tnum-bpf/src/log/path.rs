//! Recovers the path that the verifier was on.
//!
//! The verifier searches depth first. At level 1 a recent kernel erases each finished path, so
//! the instructions that remain follow each other. Otherwise the log goes on with `from N to M`,
//! and the path is cut back to the branch at N. In a loop several rounds have that branch: the
//! state that comes with the line must then rule out all but one, or the path starts from it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::state::{Description, State};
use crate::isa::{Instruction, Reg};

/// One instruction on a path.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) index: u32,
    pub(crate) instruction: Instruction,
    pub(crate) text: Box<str>,
    /// The line of the log.
    pub(crate) line: u64,
    pub(crate) source: Option<Rc<str>>,
    pub(crate) before: State,
    pub(crate) after: State,
    /// Whether the path goes on at the instruction's target.
    pub(crate) jumped: bool,
}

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

impl Step {
    /// Whether the step heads a loop whose rounds the verifier does not count.
    fn heads_open_loop(&self) -> bool {
        match self.instruction {
            Instruction::MayGoto(_) => true,
            Instruction::CallHelper(_) | Instruction::CallKernel => {
                self.text.contains("bpf_iter_") && self.text.contains("_next#")
            }
            _ => false,
        }
    }
}

impl Path {
    /// The rest of the path from the last time that it comes back to the head of such a loop.
    /// There the verifier forgets what differs from round to round.
    pub(crate) fn last_open_round(&self) -> Option<Self> {
        let mut seen = FxHashSet::default();
        let steps = self.steps.iter().enumerate();
        let returns = steps.filter(|(_, step)| {
            step.heads_open_loop() && (!seen.insert(step.index) || self.start != Start::Entry)
        });
        let (position, _) = returns.last()?;
        Some(Self {
            start: Start::Resumed,
            speculative: self.speculative,
            steps: self.steps[position..].to_vec(),
        })
    }
}

/// How far back [`kernel_view`] looks for a description.
const LOOK_BACK: usize = 48;

/// The kernel's latest description of a register, as the last of `steps` finds it.
pub(crate) fn kernel_view(steps: &[Step], register: Reg) -> Option<Description<'_>> {
    let (last, earlier) = steps.split_last()?;
    if let Some(description) = last.before.register(register) {
        return Some(description);
    }
    for step in earlier.iter().rev().take(LOOK_BACK) {
        let description = step.after.register(register);
        if description.is_some() || step.instruction.may_change(register) {
            return description;
        }
    }
    None
}

/// How a step is tied to the ones before it.
#[derive(Clone, Copy, Default)]
struct Link {
    /// The position of the call that the step is inside.
    caller: Option<usize>,
    /// Set where the step does not continue the one before.
    restart: Option<Start>,
    /// Whether the path went back to this step and left it the other way.
    resumed: bool,
    speculative: bool,
}

/// The steps from the start to where the verifier is now.
#[derive(Default)]
pub(super) struct Search {
    steps: Vec<Step>,
    links: Vec<Link>,
    /// The positions of the steps that the verifier may come back to, by instruction index.
    forks: FxHashMap<u32, Vec<usize>>,
    forks_compared: usize,
    /// Set where the next step is known not to continue the last.
    restart: Option<Start>,
    speculative: bool,
    has_ended: bool,
}

impl Search {
    /// Past this many comparisons of states, paths start where they resume.
    const MAX_FORKS_COMPARED: usize = 400_000;

    pub(super) fn len(&self) -> usize {
        self.steps.len()
    }

    pub(super) fn last_mut(&mut self) -> Option<&mut Step> {
        let is_current = self.restart.is_none() && !self.has_ended;
        self.steps.last_mut().filter(|_| is_current)
    }

    /// Notes that the verifier has finished with the path.
    pub(super) fn end_path(&mut self) {
        self.has_ended = true;
    }

    /// Whether the verifier has finished with the path, or has no path.
    pub(super) fn is_at_rest(&self) -> bool {
        let last = self.steps.last().zip(self.links.last());
        self.has_ended || last.is_none_or(|(step, _)| step.instruction == Instruction::Exit)
    }

    /// Whether the instruction at `index` can come next.
    pub(super) fn leads_to(&self, index: u32) -> bool {
        let last = self.steps.len().checked_sub(1);
        self.restart.is_none()
            && !self.has_ended
            && last.is_some_and(|last| self.successors(last).contains(&Some(index)))
    }

    fn successors(&self, position: usize) -> [Option<u32>; 2] {
        let step = &self.steps[position];
        match (step.instruction, self.links[position].caller) {
            (Instruction::Exit, Some(call)) => [self.steps[call].index.checked_add(1), None],
            (other, _) => [other.successor(step.index), other.target(step.index)],
        }
    }

    /// Adds a step. `state` is what the log shows between the last step and this one.
    pub(super) fn push(&mut self, mut step: Step, state: &str, is_entry: bool) {
        let mut link = Link {
            speculative: self.speculative,
            ..Link::default()
        };
        if self.leads_to(step.index) && !is_entry {
            let position = self.steps.len() - 1;
            let last = &mut self.steps[position];
            last.after.add(state);
            last.jumped = last.instruction.target(last.index) == Some(step.index);
            link.caller = match (last.instruction, self.links[position].caller) {
                (Instruction::CallLocal(_), _) if last.jumped => Some(position),
                (Instruction::Exit, Some(call)) => self.links[call].caller,
                (_, caller) => caller,
            };
        } else {
            step.before = State::new(state);
            let start = match self.restart {
                // Lines may be missing after the one that names the function.
                _ if is_entry && (step.index == 0 || step.before.is_at_entry()) => Start::Entry,
                Some(start) => start,
                None if step.index == 0 => Start::Entry,
                None if step.before.is_in_callback() => Start::Resumed,
                None => Start::Cut,
            };
            if start != Start::Resumed {
                *self = Self::default();
            }
            link.restart = Some(start);
        }
        if matches!(
            step.instruction,
            Instruction::Branch { .. }
                | Instruction::MayGoto(_)
                | Instruction::CallHelper(_)
                | Instruction::CallKernel
        ) {
            let position = self.steps.len();
            self.forks.entry(step.index).or_default().push(position);
        }
        self.steps.push(step);
        self.links.push(link);
        (self.restart, self.has_ended) = (None, false);
    }

    /// Notes that lines are missing here.
    pub(super) fn interrupt(&mut self) {
        self.restart = Some(Start::Cut);
        self.forks.clear();
    }

    /// Goes back to the step that the verifier resumes from.
    pub(super) fn resume(&mut self, from: u32, to: u32, speculative: bool, state: &str) {
        // At level 2 the return to a caller is announced in the same words.
        let is_return = |step: &Step| step.index == from && step.instruction == Instruction::Exit;
        if self.leads_to(to) && self.steps.last().is_some_and(is_return) {
            return;
        }
        let state = State::new(state);
        let Some(fork) = self.latest_fork(from, to, &state, self.steps.len()) else {
            (self.restart, self.speculative) = (Some(Start::Resumed), speculative);
            return;
        };
        for step in self.steps.drain(fork + 1..) {
            let forks = self.forks.get_mut(&step.index);
            forks.map(|positions| positions.pop_if(|&mut position| position > fork));
        }
        self.links.truncate(fork + 1);
        self.links[fork].resumed = true;
        self.steps[fork].after = state;
        self.speculative = speculative || self.links[fork].speculative;
        (self.restart, self.has_ended) = (None, false);
    }

    /// The last step before `end` that could have put `state` aside for the instruction `to`.
    /// When comparing has cost too much, the next candidate is not ruled out.
    fn latest_fork(&mut self, from: u32, to: u32, state: &State, end: usize) -> Option<usize> {
        let positions = self.forks.get(&from)?;
        let earlier = &positions[..positions.partition_point(|&position| position < end)];
        let mut compared = self.forks_compared;
        let fork = earlier.iter().rev().copied().find(|&position| {
            compared += 1;
            compared > Self::MAX_FORKS_COMPARED
                || (self.is_open(position, to) && !self.is_ruled_out(position, state))
        });
        self.forks_compared = compared;
        fork.filter(|&fork| self.successors(fork).contains(&Some(to)))
    }

    fn is_open(&self, position: usize, to: u32) -> bool {
        let [next, target] = self.successors(position);
        let went_there = self
            .steps
            .get(position + 1)
            .is_some_and(|step| step.index == to);
        // An iterator's call goes on at one instruction in two states.
        !self.links[position].resumed && (!went_there || target.is_none() || next == target)
    }

    fn is_ruled_out(&self, position: usize, state: &State) -> bool {
        let look_back = self.links[..=position].iter().rev().take(LOOK_BACK + 1);
        let since_restart = look_back.take_while(|link| link.restart.is_none()).count();
        let steps = &self.steps[position.saturating_sub(since_restart)..=position];
        let instruction = self.steps[position].instruction;
        state.registers().any(|(register, resumed)| {
            !instruction.may_change(register)
                && kernel_view(steps, register).is_some_and(|then| then.excludes(&resumed))
        })
    }

    /// The part of the current path that is certain.
    pub(super) fn into_path(mut self) -> Path {
        let mut first = self.steps.len();
        let mut start = Start::Cut;
        self.forks_compared = 0;
        while let Some(position) = first.checked_sub(1) {
            if self.links[position].resumed && self.is_ambiguous(position) {
                let state = std::mem::take(&mut self.steps[position].after);
                if let Some(step) = self.steps.get_mut(first) {
                    step.before = state;
                }
                start = Start::Resumed;
                break;
            }
            first = position;
            if let Some(restart) = self.links[position].restart {
                start = restart;
                break;
            }
        }
        self.steps.drain(..first);
        if self.has_ended || self.restart.is_some() {
            self.steps.clear();
        }
        Path {
            start,
            speculative: self.speculative,
            steps: self.steps,
        }
    }

    fn is_ambiguous(&mut self, fork: usize) -> bool {
        let Some(to) = self.steps.get(fork + 1).map(|step| step.index) else {
            return true;
        };
        let (from, state) = (self.steps[fork].index, self.steps[fork].after.clone());
        self.is_ruled_out(fork, &state) || self.latest_fork(from, to, &state, fork).is_some()
    }
}
