//! What a helper returns.

use tnum::Relation;
use tnum_model::call;
use tnum_model::graph::Node;
use tnum_model::helpers::{Helper, Lifetime, Pointee, Pointer, Range, Returns};
use tnum_model::isa::semantics::Domain;
use tnum_model::number::{MAX_ERROR, signed_between};

use super::env::addresses;
use super::executor::Executor;
use super::opaque::token;
use super::state::State;
use super::value::Value;
use crate::region::{Fields, Region};
use crate::rules::Role;

impl Executor<'_> {
    /// The outer `None` shows that the call does not return, and the inner that r0 is not set.
    pub(super) fn result(&mut self, state: &mut State, helper: &Helper) -> Option<Option<Value>> {
        Some(match helper.returns {
            Returns::Nothing => None,
            Returns::Number(range) => Some(self.number_result(state, range)?.into()),
            Returns::Pointer(pointer) => Some(self.pointer_result(state, pointer)),
        })
    }

    fn number_result(&mut self, state: &mut State, range: Range) -> Option<Node> {
        let (helper, path) = (self.helper(), &mut state.env.path);
        let number = path.graph.input(signed_between(range.min, range.max));
        let mut likely = Node::TRUE;
        if call::returns_status(helper) {
            let negated = path.sub(Node::ZERO, number);
            likely = path.compare_to(negated, Relation::Ule, MAX_ERROR);
        }
        self.observe(&state.env, Role::Result, number).likely = likely;
        if let Some(register) = range.at_most {
            let limit = state.low_half(register);
            let is_within = state.env.path.compare(number, Relation::Sle, limit);
            state.env.path.assume(is_within)?;
        }
        Some(number)
    }

    fn pointer_result(&mut self, state: &mut State, pointer: Pointer) -> Value {
        let owner = match pointer.lifetime {
            Lifetime::Run => Node::ZERO,
            Lifetime::Acquired => self.outcome.graph.identity(),
            Lifetime::Argument(register) => {
                let parent = token(state, register);
                state.env.pick(&parent, |_, case| case.owner)
            }
        };
        // A size that varies counts with its least value.
        let least = |size, state: &State| {
            u32::try_from(state.env.path.known(size).whole().least()).unwrap_or(u32::MAX)
        };
        let region = match pointer.to {
            Pointee::MapElement | Pointee::MapValue => return self.lookup(state, pointer),
            Pointee::IteratorCounter => return self.next_round(state),
            Pointee::Record => Region::Record(least(state.number(2), state)),
            Pointee::DynptrData => Region::Memory(least(state.low_half(3), state)),
            Pointee::View(layout) => Region::View(Fields(layout)),
            Pointee::Kernel => Region::Kernel,
            Pointee::PerCpuVariable => {
                Region::per_cpu_copy(state.get(1).single().map(|case| case.region))
            }
        };
        let mut case = self.fresh(&state.env, region).owned_by(owner);
        if region == Region::Kernel {
            if call::is_cast(self.helper()) {
                return case.at(state.number(1)).into();
            }
            case.offset = self.outcome.graph.input(addresses(region));
        }
        match pointer.may_be_null {
            true => self.or_null(&mut state.env, case.into(), None),
            false => case.into(),
        }
    }

    fn lookup(&mut self, state: &mut State, pointer: Pointer) -> Value {
        let maps = self.map_argument(state);
        let mut options = Vec::new();
        for case in maps.cases() {
            let (region, is_acquired) = match (case.region, pointer.to) {
                (Region::Map(map), Pointee::MapElement) => Region::element(self.object, map),
                (Region::Map(map), _) => (Region::MapValue(map), false),
                _ => continue,
            };
            let mut found = self.fresh(&state.env, region);
            if is_acquired {
                found.owner = found.object;
            }
            options.push((case.when, found.into()));
        }
        let found = state.env.gather(options);
        if !pointer.may_be_null {
            return found;
        }
        let expected = self.is_index_too_large(state, &maps);
        let expected = expected.filter(|_| pointer.to == Pointee::MapElement);
        self.or_null(&mut state.env, found, expected)
    }

    /// For a lookup in an array, the condition that it fails.
    ///
    /// A proof does not use this, since loaders resize maps. A witness has to respect it.
    fn is_index_too_large(&self, state: &mut State, maps: &Value) -> Option<Node> {
        let Region::Map(map) = maps.single()?.region else {
            return None;
        };
        let map = Some(self.object.map(map)).filter(|map| map.map_type.has_every_index())?;
        let pointer = state.get(2);
        let case = pointer.single()?;
        let index = match (state.local(&pointer, 4), case.region) {
            (Some(place), _) => state.load(place, 4).number_case(),
            (_, Region::Data(section)) => {
                let offset = state.env.path.as_constant(case.offset)?;
                let index = self.object.section(section).constant(offset, 4)?;
                state.env.path.constant(index)
            }
            _ => return None,
        };
        let entries = map.max_entries.into();
        Some(state.env.path.compare_to(index, Relation::Uge, entries))
    }
}
