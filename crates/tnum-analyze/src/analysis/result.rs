//! What a helper returns.

use tnum::Relation;
use tnum_model::call;
use tnum_model::graph::Node;
use tnum_model::helpers::{Helper, Lifetime, Pointee, Pointer, Range, Returns};
use tnum_model::isa::STACK_SIZE;
use tnum_model::number::{MAX_ERROR, signed_between};

use super::env::addresses;
use super::executor::Executor;
use super::state::State;
use super::value::{Case, Value};
use crate::object::contents::Pc;
use crate::region::{Fields, Region};
use crate::rules::Role;

impl Executor<'_> {
    /// The outer `None` shows that the call does not return, and the inner that r0 is not set.
    pub(super) fn result(
        &mut self,
        state: &mut State,
        pc: Pc,
        helper: &Helper,
    ) -> Option<Option<Value>> {
        Some(match helper.returns {
            Returns::Nothing => None,
            Returns::Number(range) => Some(self.number_result(state, pc, helper, range)?.into()),
            Returns::Pointer(pointer) => Some(self.pointer_result(state, pc, helper, pointer)),
        })
    }

    fn number_result(
        &mut self,
        state: &mut State,
        pc: Pc,
        helper: &Helper,
        range: Range,
    ) -> Option<Node> {
        let number = self
            .outcome
            .graph
            .input(signed_between(range.min, range.max));
        let mut likely = Node::TRUE;
        if call::returns_status(helper) {
            let negated = state.env.path.sub(Node::ZERO, number);
            likely = state.env.path.compare_to(negated, Relation::Ule, MAX_ERROR);
        }
        self.observe(&state.env, pc, Role::Result, number).likely = likely;
        if let Some(register) = range.at_most {
            let limit = state.get(register);
            let limit = state.env.low_half(&limit);
            let is_within = state.env.path.compare(number, Relation::Sle, limit);
            state.env.path.assume(is_within)?;
        }
        Some(number)
    }

    fn pointer_result(
        &mut self,
        state: &mut State,
        pc: Pc,
        helper: &Helper,
        pointer: Pointer,
    ) -> Value {
        let owner = match pointer.lifetime {
            Lifetime::Run => Node::ZERO,
            Lifetime::Acquired => self.outcome.graph.identity(),
            Lifetime::Argument(register) => {
                let parent = state.get(register);
                let parent = Self::token(state, &parent);
                state.env.pick(&parent, |_, case| case.owner)
            }
        };
        // A size that varies counts with its least value.
        let mut size = |register, is_low_half| {
            let value = state.get(register);
            let size = if is_low_half {
                state.env.low_half(&value)
            } else {
                state.env.number(&value)
            };
            u32::try_from(state.env.path.known(size).whole().least()).unwrap_or(u32::MAX)
        };
        let region = match pointer.to {
            Pointee::MapElement | Pointee::MapValue => {
                return self.lookup(state, pc, helper, pointer);
            }
            Pointee::IteratorCounter => return self.next_round(state, pc),
            Pointee::Record => Region::Record(size(2, false)),
            Pointee::DynptrData => Region::Memory(size(3, true)),
            Pointee::View(layout) => Region::View(Fields(layout)),
            Pointee::Kernel => Region::Kernel,
            Pointee::PerCpuVariable => {
                Region::per_cpu_copy(state.get(1).single().map(|case| case.region))
            }
        };
        let mut case = Case {
            owner,
            ..self.fresh(&state.env, region)
        };
        if region == Region::Kernel {
            if call::is_cast(helper) {
                return Case {
                    offset: state.number(1),
                    ..case
                }
                .into();
            }
            case.offset = self.outcome.graph.input(addresses(region));
        }
        if pointer.may_be_null {
            self.or_null(&mut state.env, pc, case.into(), None)
        } else {
            case.into()
        }
    }

    fn lookup(&mut self, state: &mut State, pc: Pc, helper: &Helper, pointer: Pointer) -> Value {
        let maps = state.get(helper.map_register().unwrap_or(1));
        let mut options = Vec::new();
        for case in maps.cases() {
            let (region, is_acquired) = match (case.region, pointer.to) {
                (Region::Map(map), Pointee::MapElement) => Region::element(self.object, map),
                (Region::Map(map), _) => (Region::MapValue(map), false),
                _ => continue,
            };
            let found = self.fresh(&state.env, region);
            options.push((
                case.when,
                Case {
                    owner: if is_acquired {
                        found.object
                    } else {
                        Node::ZERO
                    },
                    ..found
                }
                .into(),
            ));
        }
        let found = state.env.gather(options);
        if !pointer.may_be_null {
            return found;
        }
        let expected = self
            .is_index_too_large(state, &maps)
            .filter(|_| pointer.to == Pointee::MapElement);
        self.or_null(&mut state.env, pc, found, expected)
    }

    /// For a lookup in an array, the condition that it fails.
    ///
    /// A proof does not use this, since loaders resize maps. A witness has to respect it.
    fn is_index_too_large(&self, state: &mut State, maps: &Value) -> Option<Node> {
        let Region::Map(map) = maps.single()?.region else {
            return None;
        };
        let map = Some(self.object.map(map)).filter(|map| map.map_type.has_every_index())?;
        let key = state.get(2).single()?;
        let offset = state.env.path.as_constant(key.offset)?;
        let index = match key.region {
            Region::Stack(depth) if (-STACK_SIZE..=-4).contains(&(offset as i64)) => state.frames
                [usize::from(depth)]
            .stack
            .load(&mut state.env, offset as i64, 4)
            .number_case(),
            Region::Data(section) => self
                .outcome
                .graph
                .constant(self.object.section(section).constant(offset, 4)?),
            _ => return None,
        };
        Some(
            state
                .env
                .path
                .compare_to(index, Relation::Uge, map.max_entries.into()),
        )
    }
}
