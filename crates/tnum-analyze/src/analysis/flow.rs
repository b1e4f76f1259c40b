//! Follows control through functions, blocks and loops.

use std::ops::Range;
use std::rc::Rc;

use tnum_model::graph::{Graph, Node};
use tnum_solver::Deadline;

use super::env::Env;
use super::executor::{Executor, Pending, RETURN};
use super::invariant::Search;
use super::order::{Element, arrange, successors};
use super::outcome::{GaveUp, Outcome, Pass};
use super::state::State;
use super::value::Value;
use crate::entry::Entry;
use crate::object::contents::{Object, Pc};
use crate::rules::Role;

/// A loop is unrolled if it ends within this many rounds, and the pass within this many steps.
const MOST_ROUNDS: u32 = 1100;
const UNROLLING_STEPS: u64 = 300_000;
/// After this many rounds, some exit has to be getting nearer with each.
const TRIAL_ROUNDS: u32 = 8;
/// How many rounds of any other loop are run before its invariant, to find witnesses in them.
const FIRST_ROUNDS: u32 = 3;
/// Widening ends long before this.
const MOST_ATTEMPTS: u32 = 500;

/// Runs one round of a loop from a state. Gives the state that starts the next, if any does, and
/// adds those that leave to the pending ones.
type Round<'a, 'e> =
    &'a dyn Fn(&mut Executor<'e>, State, &mut Pending) -> Result<Option<State>, GaveUp>;

/// Analyzes a function, and all that it calls but for global functions.
pub(crate) fn analyze(
    object: &Object,
    entry: &Entry,
    pass: Pass,
    deadline: Deadline,
    trace: bool,
) -> Result<Outcome, GaveUp> {
    let graph = Rc::<Graph>::default();
    let mut state = State {
        env: Env::new(graph.clone(), entry.program_type),
        frames: Vec::new(),
    };
    let outcome = Outcome {
        graph,
        snapshots: trace.then(Default::default),
        ..Outcome::default()
    };
    let mut executor = Executor {
        object,
        entry,
        pass,
        deadline,
        outcome,
        pc: object.function(entry.function).code.start,
        steps: 0,
        orders: Default::default(),
        moves_packet: Default::default(),
        endless: Default::default(),
        compared: Default::default(),
        hooked: Default::default(),
        iterators: Default::default(),
    };
    executor.observe_packet(&state.env);
    for (index, source) in entry.pointer_arguments() {
        let value = executor.input(&mut state.env, Role::Hooked(index), source);
        executor.hooked.insert(8 * i64::from(index), value);
    }
    let argument = |(register, &source)| {
        Some(executor.input(&mut state.env, Role::Argument(register), source))
    };
    let arguments = (1..).zip(&entry.arguments).map(argument).collect();
    executor.run_function(state, entry.function, arguments)?;
    Ok(executor.outcome)
}

impl<'e> Executor<'e> {
    /// Gives the caller's state afterwards, with the result, unless the function never returns.
    pub(super) fn run_function(
        &mut self,
        mut state: State,
        function: u32,
        arguments: Vec<Option<Value>>,
    ) -> Result<Option<(State, Option<Value>)>, GaveUp> {
        let code = &self.object.function(function).code;
        let order = match self.orders.get(&function) {
            Some(order) => order.clone(),
            None => {
                let order: Rc<[_]> = arrange(self.object, code).ok_or(GaveUp::Nesting)?.into();
                self.orders.entry(function).or_insert(order).clone()
            }
        };
        state.push_frame(arguments);
        let mut pending = Pending::default();
        pending.add(code.start, Some(state));
        let call = self.pc;
        self.run_elements(&order, code, &mut pending)?;
        self.pc = call;
        Ok(pending.take(RETURN).map(|mut state| {
            let result = state.pop_frame();
            (state, result)
        }))
    }

    fn run_elements(
        &mut self,
        elements: &[Element],
        function: &Range<Pc>,
        pending: &mut Pending,
    ) -> Result<(), GaveUp> {
        for element in elements {
            match element {
                Element::Block(block) => {
                    if let Some(state) = pending.take(block.start) {
                        self.run_block(state, block, function, pending)?;
                    }
                }
                Element::Loop(each) => {
                    // The first round also takes in the jumps into the middle of the loop.
                    self.run_elements(&each.body, function, pending)?;
                    let round = |this: &mut Self, state, pending: &mut Pending| {
                        pending.add(each.head, Some(state));
                        this.run_elements(&each.body, function, pending)?;
                        Ok(pending.take(each.head))
                    };
                    if let Some(state) = pending.take(each.head) {
                        self.run_loop(state, each.head, &each.exits, &round, pending)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn run_block(
        &mut self,
        mut state: State,
        block: &Range<Pc>,
        function: &Range<Pc>,
        pending: &mut Pending,
    ) -> Result<(), GaveUp> {
        let mut pc = block.start;
        self.check_limits()?;
        loop {
            (self.pc, self.steps) = (pc, self.steps + 1);
            if self.steps.is_multiple_of(256) {
                self.check_limits()?;
            }
            self.outcome.visited.insert(pc);
            if let Some(snapshots) = &mut self.outcome.snapshots {
                Self::snapshot(snapshots, &mut state, pc);
            }
            let [next, target] = successors(self.object, pc, function);
            let Some(after) = self.step(state, target, pending)? else {
                return Ok(());
            };
            match next {
                Some(next) if next < block.end => (state, pc) = (after, next),
                // Nothing follows the outermost function, so its exits need no merge.
                None if after.frames.len() == 1 => return Ok(()),
                _ => {
                    pending.add(next.unwrap_or(RETURN), Some(after));
                    return Ok(());
                }
            }
        }
    }

    /// Runs the rounds of a loop that are left when a state starts one.
    pub(super) fn run_loop(
        &mut self,
        mut candidate: State,
        head: Pc,
        exits: &[Pc],
        round: Round<'_, 'e>,
        pending: &mut Pending,
    ) -> Result<(), GaveUp> {
        if self.pass == Pass::Unroll {
            if !self.endless.contains(&head) {
                let (mark, mut left) = (self.mark(), Pending::default());
                if self
                    .unroll(candidate.clone(), MOST_ROUNDS, exits, round, &mut left)?
                    .is_none()
                {
                    pending.absorb(left);
                    return Ok(());
                }
                self.rewind(mark);
                self.endless.insert(head);
            }
            let Some(later) = self.unroll(candidate, FIRST_ROUNDS, exits, round, pending)? else {
                return Ok(());
            };
            candidate = later;
        }
        self.outcome
            .summaries
            .push((head, candidate.env.path.reached));
        let mut search = Search::new(&candidate);
        for _ in 0..MOST_ATTEMPTS {
            let (mark, mut left) = (self.mark(), Pending::default());
            let after = round(self, candidate.clone(), &mut left)?;
            match after.and_then(|after| {
                let limits = self.limits(&after, exits);
                search.widen(candidate, after, &limits)
            }) {
                Some(wider) => candidate = wider,
                None => {
                    pending.absorb(left);
                    return Ok(());
                }
            }
            self.rewind(mark);
        }
        Err(GaveUp::Size)
    }

    /// Runs up to this many rounds, while the end is in sight. Gives the state that starts the next
    /// round, if the loop has not ended by then.
    fn unroll(
        &mut self,
        mut state: State,
        rounds: u32,
        exits: &[Pc],
        round: Round<'_, 'e>,
        pending: &mut Pending,
    ) -> Result<Option<State>, GaveUp> {
        let mut gaps = Vec::new();
        for done in 0..rounds {
            let before = std::mem::replace(&mut gaps, self.gaps(&state, exits));
            let closes_in_time = |(&old, &new): (&u64, &u64)| {
                new < old && new / (old - new) <= u64::from(rounds - done)
            };
            if self.steps > UNROLLING_STEPS
                || (done >= TRIAL_ROUNDS && !before.iter().zip(&gaps).any(closes_in_time))
            {
                break;
            }
            let Some(next) = round(self, state, pending)? else {
                return Ok(None);
            };
            state = next;
        }
        Ok(Some(state))
    }

    /// For each exit, how far apart the ranges are that it compares, at either pair of far ends.
    fn gaps(&self, state: &State, exits: &[Pc]) -> Vec<u64> {
        let gaps = |operands: [Node; 2]| {
            let [a, b] = operands.map(|node| state.env.path.signed_range(node));
            [a.0.abs_diff(b.1), a.1.abs_diff(b.0)]
        };
        exits
            .iter()
            .flat_map(|pc| {
                self.compared
                    .get(pc)
                    .map_or([0; 2], |&operands| gaps(operands))
            })
            .collect()
    }

    /// Numbers near those that the loop's exits compare with, and the ends of common types.
    fn limits(&self, state: &State, exits: &[Pc]) -> Vec<i64> {
        let mut limits = vec![-(1 << 32), 0, u32::MAX.into()];
        for operands in exits.iter().filter_map(|pc| self.compared.get(pc)) {
            // The limit is a constant, or else older than what the loop has computed.
            let graph = &self.outcome.graph;
            let limit = operands
                .iter()
                .min_by_key(|&&node| (graph.as_constant(node).is_none(), node));
            let (least, greatest) = state.env.path.signed_range(*limit.unwrap_or(&operands[0]));
            limits.extend([
                least,
                least.saturating_add(1),
                greatest.saturating_sub(1),
                greatest,
            ]);
        }
        limits
    }

    fn mark(&self) -> [usize; 3] {
        [
            self.outcome.doubts.len(),
            self.outcome.observations.len(),
            self.outcome.summaries.len(),
        ]
    }

    /// Drops what an attempt has noted, since the next attempt covers its runs.
    fn rewind(&mut self, [doubts, observations, summaries]: [usize; 3]) {
        self.outcome.summaries.truncate(summaries);
        self.outcome.doubts.truncate(doubts);
        self.outcome.observations.truncate(observations);
    }
}
