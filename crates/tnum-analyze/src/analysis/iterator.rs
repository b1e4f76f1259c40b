//! The counter of an iterator over numbers.
//!
//! The iterator's token has the counter for its object. A bit of its offset says whether the last
//! call gave a number, which is then within the iterator's range. So a loop's invariant, which keeps
//! the range of an offset, keeps that bound too.

use tnum::Relation;
use tnum_model::graph::Node;
use tnum_model::isa::Op;
use tnum_model::isa::semantics::Domain;

use super::env::Env;
use super::executor::Executor;
use super::state::State;
use super::value::{Case, Value};
use crate::object::contents::Pc;
use crate::region::Region;
use crate::rules::{RELEASABLE, Role};

pub(super) const HAS_NUMBER: u64 = RELEASABLE << 1;

impl Executor<'_> {
    /// Null, or a pointer to the counter, which is the start of the iterator itself.
    pub(super) fn next_round(&mut self, state: &mut State, pc: Pc) -> Value {
        let pointer = state.get(1);
        let (token, slot) = (
            Self::token(state, &pointer),
            Self::stack_slot(state, &pointer, 8),
        );
        let env = &mut state.env;
        let result = self.or_null(env, pc, pointer, None);
        let is_null = result
            .case(Region::Number)
            .map_or(Node::FALSE, |case| case.when);
        let flag = env
            .path
            .apply_constant(Op::Mul, env.path.graph.not(is_null), HAS_NUMBER);
        let offset = env.path.apply_constant(Op::Or, flag, RELEASABLE);
        let object = env.unknown();
        let advanced = |case: Case| match case.region {
            Region::Iterator => Case {
                object,
                offset,
                ..case
            },
            _ => case,
        };
        let token = Value(token.cases().map(advanced).collect());
        let counter = token
            .single()
            .map_or(object, |case| self.counter(env, case));
        self.observe(env, pc, Role::Result, counter);
        if let Some((depth, start)) = slot {
            state.frames[depth].stack.store(env, start, 8, token);
        }
        result
    }

    /// The counter, with its sign extended.
    pub(super) fn counter(&self, env: &mut Env, token: Case) -> Node {
        let counter = env.path.sign_extend(token.object, 32);
        if let Some(&[least, greatest]) = self.iterators.get(&token.owner) {
            let path = &mut env.path;
            let has_number = path.compare_to(token.offset, Relation::Uge, HAS_NUMBER);
            for (lower, upper) in [(least, counter), (counter, greatest), (least, greatest)] {
                let is_ordered = path.compare(lower, Relation::Sle, upper);
                let holds = path.implies(has_number, is_ordered);
                path.assume_if_possible(holds);
            }
        }
        counter
    }
}
