//! Calls of the program's own functions: direct ones, global ones and callbacks.

use tnum::Relation;
use tnum_model::call::{self, Rounds};
use tnum_model::graph::Node;
use tnum_model::helpers::{self, Callback, Opaque, Runs, State as Use};
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Op, Reg};

use super::env::Packet;
use super::executor::{Executor, Pending, RETURN};
use super::memory::{covers_token, overwrite};
use super::outcome::GaveUp;
use super::state::State;
use crate::object::contents::{Link, Parameter};
use crate::region::{MAX_FRAMES, Region};
use crate::rules::{self, Role};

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
            .or_insert_with(|| rules::may_move_packet(self.object, function));
        let (mut sources, mut buffers) = (Vec::new(), Vec::new());
        for (register, &parameter) in (1..).zip(signature) {
            let value = state.get(register);
            let given = value
                .cases()
                .map(|case| case.region)
                .find(|region| *region != Region::Number);
            let source = rules::parameter_source(parameter, given);
            let is_safe = match source.region {
                Region::Number => Node::TRUE,
                Region::LentDynptr => {
                    self.is_valid_state(state, register, Opaque::Dynptr, Use::Used)
                }
                Region::Memory(size) => {
                    let size = state.env.path.constant(size.into());
                    self.note_shape(Some(register), &value, size);
                    buffers.push((value.clone(), size));
                    // The callee could forge a dynptr that it is also lent.
                    let has_token = covers_token(state, &value, size);
                    state.env.holds(&value, |env, case| match case.region {
                        Region::Stack(_) if has_token => Node::FALSE,
                        Region::Number if source.may_be_null => env.is_at_start(case),
                        region if region.is_in_packet() && moves_packet => Node::FALSE,
                        _ => self.is_inside(env, case, size, true),
                    })
                }
                Region::Kernel => state.env.holds(&value, |env, case| match case.region {
                    Region::Number => env.is_at_start(case),
                    region => region.serves_as(helpers::Object::Kernel).into(),
                }),
                wanted => state.env.starts(&value, |region| {
                    region == wanted && matches!(region, Region::Context(_))
                }),
            };
            self.require(&mut state.env, Some(register), is_safe);
            sources.push(source);
        }
        self.defer(function, sources);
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
        state.revoke(|_, case| case.region.is_in_packet().into());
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
        let map = match state.get(1).single().map(|case| case.region) {
            Some(Region::Map(map) | Region::MapValue(map)) => Some(map),
            _ => None,
        };
        let source = |parameter| Region::for_callback(parameter, map).into();
        if callback.runs == Runs::Later {
            let sources = callback.parameters.iter().copied().map(source);
            self.defer(function, sources.collect());
            return Ok(Some(state));
        }
        if state.frames.len() == MAX_FRAMES {
            self.require(&mut state.env, None, Node::FALSE);
            return Ok(Some(state));
        }
        let is_counted = callback.parameters.contains(&helpers::Parameter::Index);
        let lent = call::lent_register(self.helper());
        let round = |this: &mut Self, mut state: State, left: &mut Pending| {
            let goes_on = this.starts_round(&mut state, is_counted);
            let [running, ended] = state.split(goes_on);
            left.add(RETURN, ended);
            let Some(mut state) = running else {
                return Ok(None);
            };
            let (mut arguments, mut borrowed) = (Vec::new(), Vec::new());
            for (register, &parameter) in (1..).zip(callback.parameters) {
                let value = match (parameter, lent) {
                    (helpers::Parameter::Index, _) => state.get(0),
                    (helpers::Parameter::Lent, Some(lent)) => state.get(lent),
                    _ => this.input(&mut state.env, Role::Argument(register), source(parameter)),
                };
                borrowed.extend(call::is_borrowed(parameter).then_some(value.0[0].owner));
                arguments.push(Some(value));
            }
            let Some((mut state, result)) = this.run_function(state, function, arguments)? else {
                return Ok(None);
            };
            borrowed.into_iter().for_each(|owner| state.release(owner));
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
