//! Kernel state in the program's memory: dynptrs and iterators on the stack, locks and timers in maps.
//!
//! Each 8 bytes of state on the stack hold a token. An iterator's has its counter for its object. A
//! bit of its offset says whether the last call gave a number, which is then within the iterator's
//! range. So a loop's invariant, which keeps the range of an offset, keeps that bound too.

use tnum::Relation;
use tnum_model::call;
use tnum_model::graph::{Expression, Node, Path};
use tnum_model::helpers::{Opaque, State as Use};
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Op, Reg};

use super::env::Env;
use super::executor::Executor;
use super::state::{Local, State};
use super::value::{Case, Value};
use crate::region::Region;
use crate::rules::{self, RELEASABLE, Role};

const HAS_NUMBER: u64 = RELEASABLE << 1;

/// Where a register points, if that is one aligned place on the stack.
fn place(state: &mut State, register: Reg, size: u32) -> Option<Local> {
    let pointer = state.get(register);
    state.local(&pointer, size).filter(|place| place.1 % 8 == 0)
}

/// The first token behind the pointer in a register, or the pointer if it is not to the stack.
pub(super) fn token(state: &mut State, register: Reg) -> Value {
    match place(state, register, 8) {
        Some(place) => state.load(place, 8),
        None => state.get(register),
    }
}

impl Executor<'_> {
    /// The condition that a register points to state that a helper can use in this way.
    pub(super) fn is_valid_state(
        &self,
        state: &mut State,
        register: Reg,
        kind: Opaque,
        usage: Use,
    ) -> Node {
        let pointer = state.get(register);
        let Some(token) = Region::token(kind) else {
            let size = state.env.path.constant(kind.size().into());
            return state.env.holds(&pointer, |env, case| {
                let fields = case.region.offsets_of(kind, self.object);
                let is_field = fields.fold(Node::FALSE, |any, field| {
                    let is_here = env.path.compare_to(case.offset, Relation::Eq, field);
                    env.path.or(any, is_here)
                });
                let is_inside = self.is_inside(env, case, size, false);
                env.path.and(is_field, is_inside)
            });
        };
        let Some(Local(depth, start)) = place(state, register, kind.size()) else {
            let may_be_lent = (kind, usage) == (Opaque::Dynptr, Use::Used);
            let is_lent = |region| may_be_lent && region == Region::LentDynptr;
            return state.env.starts(&pointer, is_lent);
        };
        let ignored = match usage {
            Use::Created => return Node::TRUE,
            Use::Used => HAS_NUMBER | RELEASABLE,
            Use::Released => HAS_NUMBER,
        };
        (0..kind.size()).step_by(8).fold(Node::TRUE, |all, word| {
            let held = state.load(Local(depth, start + i64::from(word)), 8);
            let wanted = HAS_NUMBER | RELEASABLE | u64::from(word);
            let is_token = state.env.holds(&held, |env, case| {
                let offset = env.path.apply_constant(Op::Or, case.offset, ignored);
                let is_in_place = env.path.compare_to(offset, Relation::Eq, wanted);
                env.path.and((case.region == token).into(), is_in_place)
            });
            state.env.path.and(all, is_token)
        })
    }

    /// Sets up the state that a register points to.
    pub(super) fn create(&mut self, state: &mut State, register: Reg, kind: Opaque) {
        let place = place(state, register, kind.size());
        let (Some(region), Some(Local(depth, start))) = (Region::token(kind), place) else {
            return;
        };
        let mut token = Case::new(region, Node::ZERO).owned_by(self.outcome.graph.identity());
        if kind == Opaque::NumberIterator {
            let arguments = [2, 3].map(|register| state.number(register));
            let range = call::counter_range(&mut state.env.path, arguments);
            self.iterators.insert(token.owner, range);
            token.object = state.env.unknown();
        }
        for word in (0..kind.size()).step_by(8) {
            let offset = rules::first_token(self.helper()) + u64::from(word);
            token.offset = state.env.path.constant(offset);
            state.store(Local(depth, start + i64::from(word)), token.into());
        }
    }

    /// Null, or a pointer to the counter of the iterator in r1, which is the start of that iterator.
    pub(super) fn next_round(&mut self, state: &mut State) -> Value {
        let (pointer, token) = (state.get(1), token(state, 1));
        let env = &mut state.env;
        let result = self.or_null(env, pointer, None);
        let null = result.case(Region::Number);
        let has_number = null.map_or(Node::TRUE, |null| env.path.graph.not(null.when));
        let flag = env.path.apply_constant(Op::Mul, has_number, HAS_NUMBER);
        let offset = env.path.apply_constant(Op::Or, flag, RELEASABLE);
        let object = env.unknown();
        let advanced = |case: Case| match case.region {
            Region::Iterator => Case { object, ..case }.at(offset),
            _ => case,
        };
        let token = Value(token.cases().map(advanced).collect());
        let counter = token.single().map(|case| self.counter(env, case));
        let counter = counter.unwrap_or(object);
        // Linux 6.12 leaves 0 there at the end.
        let is_zero = env.path.compare_to(counter, Relation::Eq, 0);
        let likely = env.path.or(has_number, is_zero);
        self.observe(env, Role::Result, counter).likely = likely;
        if let Some(place) = place(state, 1, 8) {
            state.store(place, token);
        }
        result
    }

    /// The counter, with its sign extended.
    pub(super) fn counter(&self, env: &mut Env, token: Case) -> Node {
        let counter = env.path.sign_extend(token.object, 32);
        let path = &mut env.path;
        if let Some([least, greatest]) = self.range_of(path, token.owner, 3) {
            let has_number = path.compare_to(token.offset, Relation::Uge, HAS_NUMBER);
            for (lower, upper) in [(least, counter), (counter, greatest), (least, greatest)] {
                let is_ordered = path.compare(lower, Relation::Sle, upper);
                let holds = path.implies(has_number, is_ordered);
                path.assume_if_possible(holds);
            }
        }
        counter
    }

    /// The least and greatest number of the iterator with this owner, through `depth` merges.
    fn range_of(&self, path: &mut Path, owner: Node, depth: u8) -> Option<[Node; 2]> {
        match path.graph.expression(owner) {
            Expression::Select(condition, a, b) if depth > 0 => {
                let a = self.range_of(path, a, depth - 1)?;
                let b = self.range_of(path, b, depth - 1)?;
                Some([0, 1].map(|end| path.select(condition, a[end], b[end])))
            }
            _ => self.iterators.get(&owner).copied(),
        }
    }
}
