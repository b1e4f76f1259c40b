//! Calls of the program's own functions: direct ones, global ones and callbacks.

use tnum::Relation;
use tnum_model::call::Rounds;
use tnum_model::graph::Node;
use tnum_model::helpers::Runs;
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Op, Reg};

use super::env::Packet;
use super::executor::{Executor, Pending, RETURN};
use super::memory::overwrite;
use super::outcome::GaveUp;
use super::state::State;
use super::value::Case;
use crate::contract::{Callback, Gets};
use crate::kernel::lifetime::{Event, global_move};
use crate::kernel::result::{Life, for_callback};
use crate::kernel::start;
use crate::object::contents::{Link, Parameter};
use crate::region::{MAX_FRAMES, Region};
use crate::rules::Role;

impl Executor<'_> {
    pub(super) fn call_function(&mut self, mut state: State) -> Result<Option<State>, GaveUp> {
        let Link::Function(function) = self.slot().link else {
            unreachable!("each call is linked, or marked as not modelled");
        };
        if let Some(signature) = &self.object.function(function).signature {
            self.call_global(&mut state, function, signature);
            return Ok(Some(state));
        }
        if state.frames.len() == MAX_FRAMES {
            self.unmodelled(&mut state);
            return Ok(Some(state));
        }
        let arguments = state.registers()[1..=5].to_vec();
        state.return_with(None);
        let Some((mut state, result)) = self.run_function(state, function, arguments)? else {
            return Ok(None);
        };
        state.return_with(result);
        Ok(Some(state))
    }

    /// The caller knows only the signature, since a global function can be replaced.
    fn call_global(&mut self, state: &mut State, function: u32, signature: &[Parameter]) {
        let moves_packet = *self
            .moves_packet
            .entry(function)
            .or_insert_with(|| global_move(self.object, function).is_some());
        let source = |(register, &parameter)| {
            let value = state.get(register);
            let given = (value.cases().map(|case| case.region)).find(|it| *it != Region::Number);
            start::parameter_source(self.object, parameter, given)
        };
        let sources: Vec<_> = (1..).zip(signature).map(source).collect();
        let buffers = self.check_arguments(state, &start::contract(&sources), moves_packet);
        self.defer(function, sources, self.entry.may_sleep);
        for (buffer, size) in buffers {
            overwrite(state, &buffer, size);
        }
        state.env.context_version = self.outcome.graph.identity();
        if moves_packet {
            self.move_packet(state);
        }
        let result = self.input(&mut state.env, Role::Result, Region::Number.into());
        state.return_with(Some(result));
    }

    /// Puts any packet in the place of the present one.
    pub(super) fn move_packet(&mut self, state: &mut State) {
        state.befall(Event::PacketMoved { is_certain: true }, Node::TRUE);
        state.env.packet = Packet::unknown(&self.outcome.graph, self.entry.program_type);
        state.env.context_version = self.outcome.graph.identity();
        self.observe_packet(&state.env);
    }

    /// Runs the function that a helper is given. The caller's r1 to r5 still hold the helper's
    /// arguments, and r0 counts the rounds.
    pub(super) fn call_back(
        &mut self,
        mut state: State,
        (register, callback): (Reg, Callback),
    ) -> Result<Option<State>, GaveUp> {
        let Some(Region::Function(function)) = state.get(register).single().map(|case| case.region)
        else {
            return Ok(Some(state));
        };
        let (scene, given) = (self.scene(), state.given(1));
        let made = |gets| for_callback(scene, gets, given);
        if callback.runs == Runs::Later {
            let sources = callback.parameters.iter().map(|&gets| made(gets).source);
            self.defer(function, sources.collect(), callback.may_sleep);
            return Ok(Some(state));
        }
        if state.frames.len() == MAX_FRAMES {
            self.require(&mut state.env, None, Node::FALSE);
            return Ok(Some(state));
        }
        let is_counted = callback.parameters.contains(&Gets::Index);
        let round = |this: &mut Self, mut state: State, left: &mut Pending| {
            let goes_on = this.starts_round(&mut state, is_counted);
            let [running, ended] = state.split(goes_on);
            left.add(RETURN, ended);
            let Some(mut state) = running else {
                return Ok(None);
            };
            let (mut arguments, mut borrowed) = (Vec::new(), Vec::new());
            for &gets in callback.parameters {
                let value = match gets {
                    Gets::Index => state.get(0),
                    Gets::Argument(register) => state.get(register),
                    _ => {
                        let first = state.get(1).single().unwrap_or(Case::NULL);
                        let case = this.instantiate(&mut state.env, made(gets), first);
                        borrowed.extend((made(gets).life == Life::Own).then_some(case));
                        case.into()
                    }
                };
                arguments.push(Some(value));
            }
            let Some((mut state, result)) = this.run_function(state, function, arguments)? else {
                return Ok(None);
            };
            for case in borrowed {
                state.befall_owner(Event::Released, &case.into());
            }
            let stops = match result {
                _ if callback.runs == Runs::Once => Node::TRUE,
                Some(result) if is_counted => {
                    let result = state.env.number(&result);
                    state.env.path.compare_to(result, Relation::Ne, 0)
                }
                None if is_counted => this.outcome.graph.choice(),
                _ => Node::FALSE,
            };
            if is_counted {
                let index = state.number(0);
                let next = state.env.path.apply_constant(Op::Add, index, 1);
                state.set(0, next);
            }
            let [ended, again] = state.split(stops);
            left.add(RETURN, ended);
            Ok(again)
        };
        state.set(0, Node::ZERO);
        let mut left = Pending::default();
        if let Some(state) = round(self, state, &mut left)? {
            self.run_loop(state, self.pc, &[self.pc], &round, &mut left)?;
        }
        Ok(left.take(RETURN))
    }

    /// The condition that the helper calls the function once more.
    fn starts_round(&mut self, state: &mut State, is_counted: bool) -> Node {
        if !is_counted {
            return self.choice(&state.env);
        }
        let [index, count, flags] = [0, 1, 4].map(|register| state.number(register));
        let (choice, path) = (self.outcome.graph.choice(), &mut state.env.path);
        let rounds = Rounds::new(path, count, flags);
        let may_run = path.and(rounds.may_run, choice);
        let runs = path.or(rounds.must_run, may_run);
        let has_more = path.compare(index, Relation::Ult, rounds.count);
        let goes_on = path.and(runs, has_more);
        self.compared.insert(self.pc, [index, rounds.count]);
        self.observe(&state.env, Role::Choice, choice).likely = self.outcome.graph.not(choice);
        goes_on
    }
}
