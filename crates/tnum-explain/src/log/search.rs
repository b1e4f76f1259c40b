//! Recovers the path that the verifier was on.
//!
//! The verifier searches depth first. At level 1 a recent kernel erases each finished path, so
//! the instructions that remain follow each other. Otherwise the log goes on with `from N to M`,
//! and the path is cut back to the branch at N. In a loop several rounds have that branch: the
//! state that comes with the line must then rule out all but one, or the path starts from it.

use rustc_hash::FxHashMap;
use tnum_model::isa::Instruction;

use super::path::{LOOK_BACK, Path, Start, kernel_view};
use super::state::State;
use super::step::Step;

/// How a step is tied to the ones before it.
#[derive(Clone, Copy, Default)]
struct Link {
    /// The position of the call that the step is inside.
    caller: Option<usize>,
    /// Set where the step does not continue the one before.
    restart: Option<Start>,
    /// Whether the path went back to this step and left it the other way.
    resumed: Option<Resumption>,
    speculative: bool,
}

/// How the log tells which step the verifier went back to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Resumption {
    /// The kernel erased all that came after it.
    Certain,
    /// `from N to M` gives its index.
    ByIndex,
    /// Only the instruction that it leads to is shown.
    ByTarget,
}

/// The steps from the start to where the verifier is now.
#[derive(Default)]
pub(super) struct Search {
    steps: Vec<Step>,
    links: Vec<Link>,
    /// The positions of the steps that the verifier may come back to, by instruction index.
    forks: FxHashMap<u32, Vec<usize>>,
    /// The positions of the branches, by the index that they jump to.
    jumps: FxHashMap<u32, Vec<usize>>,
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

    /// Notes that a callback starts at `index`, in case the last step is the call that runs it.
    pub(super) fn allow_callback(&mut self, index: u32) {
        let runs_it = |call: &&mut Step| call.calls_back() && call.successor() != Some(index);
        if let Some(call) = self.last_mut().filter(runs_it) {
            call.callback = Some(index);
        }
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
            (Instruction::Exit, Some(call)) => {
                let call = &self.steps[call];
                [call.successor(), call.callback.and(Some(call.index))]
            }
            _ => [step.successor(), step.target()],
        }
    }

    /// Adds a step. `state` is what the log shows between the last step and this one.
    pub(super) fn push(&mut self, mut step: Step, state: &str, is_entry: bool) {
        // At level 2, kernels before Linux 5.17 take up a branch without a word.
        if self.is_at_rest()
            && self.restart.is_none()
            && !self.leads_to(step.index)
            && step.index != 0
            && !is_entry
        {
            let state = State::new(state);
            if state.is_old_and_whole() {
                self.go_back(None, step.index, false, state);
            }
        }
        let mut link = Link {
            speculative: self.speculative,
            ..Link::default()
        };
        if self.leads_to(step.index) && !is_entry {
            let position = self.steps.len() - 1;
            let last = &mut self.steps[position];
            last.after.add(state);
            last.jumped = last.target() == Some(step.index);
            link.caller = match (last.instruction, self.links[position].caller) {
                _ if last.enters_function() => Some(position),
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
        if let (Instruction::Branch { .. }, Some(target)) = (step.instruction, step.target()) {
            self.jumps.entry(target).or_default().push(self.steps.len());
        }
        self.steps.push(step);
        self.links.push(link);
        (self.restart, self.has_ended) = (None, false);
    }

    /// Notes that lines are missing here.
    pub(super) fn interrupt(&mut self) {
        self.restart = Some(Start::Cut);
        self.forks.clear();
        self.jumps.clear();
    }

    /// Goes back to the step that the verifier resumes from.
    pub(super) fn resume(&mut self, from: u32, to: u32, speculative: bool, state: &str) {
        // At level 2 the return to a caller is announced in the same words.
        let is_return = |step: &Step| step.index == from && step.instruction == Instruction::Exit;
        if self.leads_to(to) && self.steps.last().is_some_and(is_return) {
            return;
        }
        self.go_back(Some(from), to, speculative, State::new(state));
    }

    fn go_back(&mut self, from: Option<u32>, to: u32, speculative: bool, state: State) {
        let is_fork = |step: &mut Step| {
            let is_branch = matches!(step.instruction, Instruction::Branch { .. });
            is_branch && Some(step.index) == from && step.after.is_empty()
        };
        let (fork, how) = match from {
            _ if self.last_mut().is_some_and(is_fork) => {
                (Some(self.len() - 1), Resumption::Certain)
            }
            Some(_) => (
                self.latest_fork(from, to, &state, self.len()),
                Resumption::ByIndex,
            ),
            None => (
                self.latest_fork(from, to, &state, self.len()),
                Resumption::ByTarget,
            ),
        };
        if let Some(call) = fork.map(|fork| &mut self.steps[fork])
            && call.calls_back()
            && call.successor() != Some(to)
            && state.opens_callback()
        {
            call.callback = Some(to);
        }
        let Some(fork) = fork.filter(|&fork| self.successors(fork).contains(&Some(to))) else {
            (self.restart, self.speculative) = (Some(Start::Resumed), speculative);
            return;
        };
        for step in self.steps.drain(fork + 1..) {
            let jumps = step.target().and_then(|target| self.jumps.get_mut(&target));
            for positions in [self.forks.get_mut(&step.index), jumps]
                .into_iter()
                .flatten()
            {
                positions.pop_if(|&mut position| position > fork);
            }
        }
        self.links.truncate(fork + 1);
        self.links[fork].resumed = Some(how);
        self.steps[fork].after = state;
        self.speculative = speculative || self.links[fork].speculative;
        (self.restart, self.has_ended) = (None, false);
    }

    /// The last step before `end` that could have put `state` aside for the instruction `to`.
    /// When comparing has cost too much, the next candidate is not ruled out.
    fn latest_fork(
        &mut self,
        from: Option<u32>,
        to: u32,
        state: &State,
        end: usize,
    ) -> Option<usize> {
        let positions = match from {
            Some(from) => self.forks.get(&from)?,
            None => self.jumps.get(&to)?,
        };
        let earlier = &positions[..positions.partition_point(|&position| position < end)];
        let mut compared = self.forks_compared;
        let fork = earlier.iter().rev().copied().find(|&position| {
            compared += 1;
            compared > Self::MAX_FORKS_COMPARED
                || (self.is_open(position, to) && !self.is_ruled_out(position, state))
        });
        self.forks_compared = compared;
        fork
    }

    fn is_open(&self, position: usize, to: u32) -> bool {
        let [next, target] = self.successors(position);
        let went_there = self
            .steps
            .get(position + 1)
            .is_some_and(|step| step.index == to);
        // An iterator's call goes on at one instruction in two states.
        self.links[position].resumed.is_none()
            && (!went_there || target.is_none() || next == target)
    }

    fn is_ruled_out(&self, position: usize, state: &State) -> bool {
        let look_back = self.links[..=position].iter().rev().take(LOOK_BACK + 1);
        let since_restart = look_back.take_while(|link| link.restart.is_none()).count();
        let steps = &self.steps[position.saturating_sub(since_restart)..=position];
        state.registers().any(|(register, resumed)| {
            !self.steps[position].may_change(register)
                && kernel_view(steps, register).is_some_and(|then| then.excludes(&resumed))
        })
    }

    /// The part of the current path that is certain.
    pub(super) fn into_path(mut self) -> Path {
        let mut first = self.steps.len();
        let mut start = Start::Cut;
        self.forks_compared = 0;
        while let Some(position) = first.checked_sub(1) {
            if self.is_ambiguous(position) {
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
        let from = match self.links[fork].resumed {
            None | Some(Resumption::Certain) => return false,
            Some(Resumption::ByIndex) => Some(self.steps[fork].index),
            Some(Resumption::ByTarget) => None,
        };
        let Some(to) = self.steps.get(fork + 1).map(|step| step.index) else {
            return true;
        };
        let state = self.steps[fork].after.clone();
        self.is_ruled_out(fork, &state) || self.latest_fork(from, to, &state, fork).is_some()
    }
}
