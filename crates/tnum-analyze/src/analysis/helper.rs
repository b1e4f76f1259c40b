//! A call of a helper or a kernel function: what its contract asks, and what the call changes.

use tnum::Relation;
use tnum_model::call::{self, Move};
use tnum_model::graph::Node;
use tnum_model::helpers::{
    self, Argument, Extent, Helper, Length, Memory, PacketEffect, State as Use,
};
use tnum_model::isa::Reg;
use tnum_model::isa::semantics::Domain;

use super::env::Env;
use super::executor::{Executor, Pending};
use super::memory::overwrite;
use super::opaque::token;
use super::outcome::{Assumption, GaveUp};
use super::state::State;
use super::value::{Case, Value};
use crate::object::contents::Map;
use crate::region::Region;
use crate::rules::{self, Role};

impl Executor<'_> {
    /// The contract of what the instruction calls.
    pub(super) fn helper(&self) -> &'static Helper {
        (self.object.helper(self.slot())).expect("other calls are not modelled")
    }

    pub(super) fn call_helper(
        &mut self,
        mut state: State,
        pending: &mut Pending,
    ) -> Result<Option<State>, GaveUp> {
        let helper = self.helper();
        for (register, argument) in helper.registers() {
            let is_safe = match argument {
                Argument::Number | Argument::Size(_) | Argument::Lent => continue,
                Argument::Memory(memory) => self.is_valid_buffer(&mut state, register, memory),
                Argument::Opaque(kind, usage) => {
                    self.is_valid_state(&mut state, register, kind, usage)
                }
                _ => self.is_valid_object(&mut state, register, argument),
            };
            self.require(&mut state.env, Some(register), is_safe);
        }
        let state = match helper.callback() {
            Some(callback) => self.call_back(state, callback)?,
            None if helper.is_tail_call => self.may_return(state, pending, |this, state| {
                this.move_packet(state);
                let result = this.input(&mut state.env, Role::Result, Region::Number.into());
                state.set(0, result);
            }),
            None => Some(state),
        };
        Ok(state.and_then(|state| self.finish_call(state, helper)))
    }

    fn finish_call(&mut self, mut state: State, helper: &Helper) -> Option<State> {
        let result = self.result(&mut state, helper)?;
        state.env.context_version = self.outcome.graph.identity();
        for (register, argument) in helper.registers() {
            match argument {
                Argument::Memory(memory) if memory.is_written => {
                    let buffer = state.get(register);
                    let size = self.buffer_size(&mut state, register, memory.extent);
                    overwrite(&mut state, &buffer, size);
                }
                Argument::Opaque(kind, Use::Created) => self.create(&mut state, register, kind),
                _ if call::is_released(argument) => {
                    let released = token(&mut state, register);
                    let owner = state.env.pick(&released, |_, case| case.owner);
                    state.release(owner);
                }
                _ => {}
            }
        }
        if let PacketEffect::Moves(rule) = helper.packet {
            let status = result.as_ref().map_or(Node::TRUE, Value::number_case);
            self.resize_packet(&mut state, rule, status)?;
        }
        state.return_with(result);
        Some(state)
    }

    /// The condition that a register holds the map, function or object that the contract asks for.
    fn is_valid_object(&mut self, state: &mut State, register: Reg, argument: Argument) -> Node {
        let (helper, object) = (self.helper(), self.object);
        let (value, first) = (state.get(register), state.get(1));
        let is_wanted = |region| match (argument, region) {
            _ if !rules::suits(helper, object, region) => false,
            (Argument::Map, Region::Map(_)) => true,
            (Argument::Callback(_), Region::Function(_)) => value.single().is_some(),
            (Argument::Object { may_be_null, .. }, Region::Number) => may_be_null,
            (Argument::Object { kind, .. }, _) => region.serves_as(kind),
            _ => false,
        };
        let may_be_given = |env: &mut Env, case: Case| match call::is_released(argument) {
            true => env.path.compare_to(case.owner, Relation::Ne, 0),
            false => Node::TRUE,
        };
        state.env.holds(&value, |env, case| {
            let is_right = match case.region {
                region if !is_wanted(region) => return Node::FALSE,
                Region::Kernel => {
                    self.assume(Assumption::KernelReadsAreGuarded);
                    return may_be_given(env, case);
                }
                Region::View(_) => may_be_given(env, case),
                map @ Region::Map(_) => env.holds(&first, |_, first| {
                    rules::goes_with(helper, map, first.region).into()
                }),
                _ => Node::TRUE,
            };
            let is_at_start = env.is_at_start(case);
            env.path.and(is_right, is_at_start)
        })
    }

    /// The map whose keys and values the contract speaks of.
    pub(super) fn map_argument(&self, state: &mut State) -> Value {
        state.get(self.helper().map_register().unwrap_or(1))
    }

    /// How many bytes a helper may touch behind an argument.
    fn buffer_size(&self, state: &mut State, register: Reg, extent: Extent) -> Node {
        let mut of_map = |size: fn(&Map) -> u32| {
            let map = self.map_argument(state);
            state.env.pick(&map, |env, case| match case.region {
                Region::Map(map) => env.path.constant(size(self.object.map(map)).into()),
                _ => Node::ZERO,
            })
        };
        match extent {
            Extent::MapKey => of_map(|map| map.key_size),
            Extent::MapValue => of_map(|map| map.value_size),
            Extent::Fixed(size) => state.env.path.constant(size.into()),
            Extent::String => state.env.path.constant(1),
            Extent::NextArgument => {
                let rule = call::size_after(self.helper(), register);
                let bits = rule.map_or(64, |rule| call::size_bits(rule.width));
                let size = state.number(register + 1);
                state.env.path.truncate(size, bits)
            }
        }
    }

    fn is_valid_buffer(&mut self, state: &mut State, register: Reg, memory: Memory) -> Node {
        let (helper, value) = (self.helper(), state.get(register));
        let size = self.buffer_size(state, register, memory.extent);
        self.note_shape(Some(register), &value, size);
        let is_inside = |env: &mut Env, case: Case| match (case.region, memory.extent) {
            (Region::Number, Extent::NextArgument) => Node::FALSE,
            (Region::Number, _) if memory.may_be_null => env.is_at_start(case),
            (Region::Data(section), Extent::String) => {
                match self.object.section(section).last_terminator() {
                    Some(last) => env.path.compare_to(case.offset, Relation::Ule, last),
                    None => Node::FALSE,
                }
            }
            (_, Extent::String) => Node::FALSE,
            (region, _) if rules::forbids_buffer(helper, region).is_some() => Node::FALSE,
            _ => self.is_inside(env, case, size, memory.is_written),
        };
        let is_inside = state.env.holds(&value, is_inside);
        if memory.extent == Extent::MapValue {
            let is_socket = state.env.holds(&value, |env, case| match case.region {
                Region::View(_) => env.is_at_start(case),
                region => region.serves_as(helpers::Object::Socket).into(),
            });
            let maps = self.map_argument(state);
            return state.env.holds(&maps, |_, case| match case.region {
                Region::Map(map) if self.object.map(map).map_type.holds_sockets() => is_socket,
                _ => is_inside,
            });
        }
        let Some(rule) = call::size_after(helper, register) else {
            return is_inside;
        };
        let path = &mut state.env.path;
        let is_empty = path.compare_to(size, Relation::Eq, 0);
        match path.decided(is_inside) {
            Some(true) if rule.may_be_zero => Node::TRUE,
            _ if rule.may_be_zero => path.or(is_empty, is_inside),
            _ => path.and(path.graph.not(is_empty), is_inside),
        }
    }

    fn resize_packet(&mut self, state: &mut State, rule: Length, status: Node) -> Option<()> {
        let call = Move {
            rule,
            before: [state.env.packet.length, state.env.packet.metadata],
            arguments: [1, 2, 3, 4, 5].map(|register| state.number(register)),
            has_fragments: self.entry.has_fragments,
        };
        self.move_packet(state);
        let (packet, path) = (state.env.packet, &mut state.env.path);
        let promises = call.leaves(path, status, [packet.length, packet.metadata]);
        promises.into_iter().try_for_each(|each| path.assume(each))
    }
}
