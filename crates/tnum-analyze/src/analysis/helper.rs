//! A call of a helper or a kernel function: what its contract asks, and what the call changes.

use tnum::Relation;
use tnum_model::call::{self, Move};
use tnum_model::graph::Node;
use tnum_model::helpers::{
    self, Argument, Extent, Helper, Length, Memory, Opaque, PacketEffect, State as Use,
};
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Op, Reg, STACK_SIZE};

use super::env::Env;
use super::executor::{Executor, Pending};
use super::iterator::HAS_NUMBER;
use super::memory::overwrite;
use super::outcome::{Assumption, GaveUp};
use super::state::State;
use super::value::{Case, Value};
use crate::object::contents::{Map, Pc};
use crate::region::Region;
use crate::rules::{self, RELEASABLE, Role, Site};

impl Executor<'_> {
    pub(super) fn call_helper(
        &mut self,
        mut state: State,
        pc: Pc,
        pending: &mut Pending,
    ) -> Result<Option<State>, GaveUp> {
        let helper = self
            .object
            .helper(self.object.slot(pc))
            .expect("other calls are not modelled");
        for (register, argument) in helper.registers() {
            let is_safe = self.check_argument(&mut state, pc, helper, register, argument);
            self.require(&mut state.env, Site::argument(pc, register), is_safe);
        }
        if helper.is_tail_call {
            let stayed = self.may_return(state, pc, pending, |this, state| {
                this.move_packet(state, pc);
                let result = this.input(&mut state.env, pc, Role::Result, Region::Number.into());
                state.set(0, result);
            });
            let Some(stayed) = stayed else {
                return Ok(None);
            };
            state = stayed;
        }
        if let Some(callback) = helper.callback() {
            let Some(after) = self.call_back(state, pc, helper, callback)? else {
                return Ok(None);
            };
            state = after;
        }
        Ok(self.finish_call(&mut state, pc, helper).map(|()| state))
    }

    fn finish_call(&mut self, state: &mut State, pc: Pc, helper: &Helper) -> Option<()> {
        let result = self.result(state, pc, helper)?;
        state.env.context_version = self.outcome.graph.identity();
        for (register, argument) in helper.registers() {
            self.change_argument(state, helper, register, argument);
        }
        if let PacketEffect::Moves(rule) = helper.packet {
            let status = result.as_ref().map_or(Node::TRUE, Value::number_case);
            self.resize_packet(state, pc, rule, status)?;
        }
        state.return_with(result);
        Some(())
    }

    /// The condition that an argument is what the contract asks for.
    fn check_argument(
        &mut self,
        state: &mut State,
        pc: Pc,
        helper: &Helper,
        register: Reg,
        argument: Argument,
    ) -> Node {
        if matches!(
            argument,
            Argument::Number | Argument::Size(_) | Argument::Lent
        ) {
            return Node::TRUE;
        }
        let (value, first) = (state.get(register), state.get(1));
        let is_wanted = |region| match (argument, region) {
            _ if !rules::suits(helper, self.object, region) => false,
            (Argument::Map, Region::Map(_)) => true,
            (Argument::Callback(_), Region::Function(_)) => value.single().is_some(),
            (Argument::Object { may_be_null, .. }, Region::Number) => may_be_null,
            (Argument::Object { kind, .. }, _) => region.serves_as(kind),
            _ => false,
        };
        let may_be_given = |env: &mut Env, case: Case| match argument {
            Argument::Object {
                is_released: true, ..
            } => env.path.compare_to(case.owner, Relation::Ne, 0),
            _ => Node::TRUE,
        };
        match argument {
            Argument::Memory(memory) => self.is_valid_buffer(state, pc, helper, register, memory),
            Argument::Opaque(kind, usage) => self.is_valid_state(state, &value, kind, usage),
            _ => state.env.holds(&value, |env, case| match case.region {
                region if !is_wanted(region) => Node::FALSE,
                map @ Region::Map(_) if argument == Argument::Map => {
                    let goes_with = |_: &mut Env, first: Case| {
                        rules::goes_with(helper, map, first.region).into()
                    };
                    let (is_right, is_at_start) =
                        (env.holds(&first, goes_with), env.is_at_start(case));
                    env.path.and(is_right, is_at_start)
                }
                Region::Kernel => {
                    self.outcome
                        .assumptions
                        .insert(Assumption::KernelReadsAreGuarded);
                    may_be_given(env, case)
                }
                Region::View(_) => {
                    let (is_owned, is_at_start) = (may_be_given(env, case), env.is_at_start(case));
                    env.path.and(is_owned, is_at_start)
                }
                _ => env.is_at_start(case),
            }),
        }
    }

    /// How many bytes a helper may touch behind an argument.
    fn buffer_size(
        &self,
        state: &mut State,
        helper: &Helper,
        register: Reg,
        extent: Extent,
    ) -> Node {
        let mut of_map = |size: fn(&Map) -> u32| {
            let map = state.get(helper.map_register().unwrap_or(1));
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
                let size = state.number(register + 1);
                let bits = call::size_after(helper, register)
                    .map_or(64, |size| call::size_bits(size.width));
                state.env.path.truncate(size, bits)
            }
        }
    }

    fn is_valid_buffer(
        &mut self,
        state: &mut State,
        pc: Pc,
        helper: &Helper,
        register: Reg,
        memory: Memory,
    ) -> Node {
        let (value, size) = (
            state.get(register),
            self.buffer_size(state, helper, register, memory.extent),
        );
        self.note_shape(Site::argument(pc, register), &value, size);
        let is_inside = state
            .env
            .holds(&value, |env, case| match (case.region, memory.extent) {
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
            });
        if memory.extent == Extent::MapValue {
            let is_socket = state.env.holds(&value, |env, case| match case.region {
                Region::View(_) => env.is_at_start(case),
                region => region.serves_as(helpers::Object::Socket).into(),
            });
            let maps = state.get(helper.map_register().unwrap_or(1));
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

    /// The frame and the offset of a pointer that can only be to one aligned place on the stack.
    pub(super) fn stack_slot(state: &State, pointer: &Value, size: u32) -> Option<(usize, i64)> {
        let case = pointer.single()?;
        let (Region::Stack(depth), offset) =
            (case.region, state.env.path.as_constant(case.offset)? as i64)
        else {
            return None;
        };
        (offset % 8 == 0 && (-STACK_SIZE..=-i64::from(size)).contains(&offset))
            .then_some((depth.into(), offset))
    }

    /// What the first 8 bytes of a dynptr or an iterator hold, or the pointer if it is not on the stack.
    pub(super) fn token(state: &mut State, pointer: &Value) -> Value {
        match Self::stack_slot(state, pointer, 8) {
            Some((depth, offset)) => state.frames[depth].stack.load(&mut state.env, offset, 8),
            None => pointer.clone(),
        }
    }

    /// The condition that a pointer is to kernel state that a helper can use in this way.
    pub(super) fn is_valid_state(
        &self,
        state: &mut State,
        pointer: &Value,
        kind: Opaque,
        usage: Use,
    ) -> Node {
        let Some(token) = Region::token(kind) else {
            let size = state.env.path.constant(kind.size().into());
            return state.env.holds(pointer, |env, case| {
                let is_field =
                    case.region
                        .offsets_of(kind, self.object)
                        .fold(Node::FALSE, |any, field| {
                            let is_here = env.path.compare_to(case.offset, Relation::Eq, field);
                            env.path.or(any, is_here)
                        });
                let is_inside = self.is_inside(env, case, size, false);
                env.path.and(is_field, is_inside)
            });
        };
        let Some((depth, start)) = Self::stack_slot(state, pointer, kind.size()) else {
            let may_be_lent = (kind, usage) == (Opaque::Dynptr, Use::Used);
            return state.env.holds(pointer, |env, case| {
                if may_be_lent && case.region == Region::LentDynptr {
                    env.is_at_start(case)
                } else {
                    Node::FALSE
                }
            });
        };
        let mut is_valid = Node::TRUE;
        for word in (0..kind.size())
            .step_by(8)
            .filter(|_| usage != Use::Created)
        {
            let held = state.frames[depth]
                .stack
                .load(&mut state.env, start + i64::from(word), 8);
            let is_token = state.env.holds(&held, |env, case| {
                if case.region == token {
                    let all = RELEASABLE | HAS_NUMBER;
                    let spare = if usage == Use::Released {
                        HAS_NUMBER
                    } else {
                        all
                    };
                    let offset = env.path.apply_constant(Op::Or, case.offset, spare);
                    env.path
                        .compare_to(offset, Relation::Eq, all + u64::from(word))
                } else {
                    Node::FALSE
                }
            });
            is_valid = state.env.path.and(is_valid, is_token);
        }
        is_valid
    }

    fn change_argument(
        &mut self,
        state: &mut State,
        helper: &Helper,
        register: Reg,
        argument: Argument,
    ) {
        match argument {
            Argument::Memory(memory) if memory.is_written => {
                let (buffer, size) = (
                    state.get(register),
                    self.buffer_size(state, helper, register, memory.extent),
                );
                overwrite(state, &buffer, size);
            }
            Argument::Object {
                is_released: true, ..
            }
            | Argument::Opaque(_, Use::Released) => {
                let pointer = state.get(register);
                let released = Self::token(state, &pointer);
                let owner = state.env.pick(&released, |_, case| case.owner);
                state.release(owner);
            }

            Argument::Opaque(kind, Use::Created) => {
                let pointer = state.get(register);
                let slot = Self::stack_slot(state, &pointer, kind.size());
                let (Some(token), Some((depth, start))) = (Region::token(kind), slot) else {
                    return;
                };
                let (owner, mut object) = (self.outcome.graph.identity(), Node::ZERO);
                if kind == Opaque::NumberIterator {
                    let arguments = [2, 3].map(|register| state.number(register));
                    let range = call::counter_range(&mut state.env.path, arguments);
                    self.iterators.insert(owner, range);
                    object = state.env.unknown();
                }
                for word in (0..kind.size()).step_by(8) {
                    let offset = state
                        .env
                        .path
                        .constant(rules::first_token(helper) + u64::from(word));
                    let held = Case {
                        owner,
                        object,
                        ..Case::new(token, offset)
                    };
                    let stack = &mut state.frames[depth].stack;
                    stack.store(&mut state.env, start + i64::from(word), 8, held.into());
                }
            }
            _ => {}
        }
    }

    fn resize_packet(
        &mut self,
        state: &mut State,
        pc: Pc,
        rule: Length,
        status: Node,
    ) -> Option<()> {
        let call = Move {
            rule,
            before: [state.env.packet.length, state.env.packet.metadata],
            arguments: [1, 2, 3, 4, 5].map(|register| state.number(register)),
            has_fragments: self.entry.has_fragments,
        };
        self.move_packet(state, pc);
        let (packet, path) = (state.env.packet, &mut state.env.path);
        let conditions = call.leaves(path, status, [packet.length, packet.metadata]);
        conditions
            .into_iter()
            .try_for_each(|each| path.assume(each))
    }
}
