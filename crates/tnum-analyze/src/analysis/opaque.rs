//! Dynptrs and iterators, which the kernel keeps on the program's stack.
//!
//! Each 8 bytes of state on the stack hold a token. An iterator's has its counter for its object. A
//! bit of its offset says whether the last call gave a number, which is then within the iterator's
//! range. So a loop's invariant, which keeps the range of an offset, keeps that bound too.

use tnum::Relation;
use tnum_model::call;
use tnum_model::graph::{Expression, Node, Path};
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Op, Reg};

use super::env::Env;
use super::executor::Executor;
use super::memory::givens;
use super::state::{Local, State};
use super::value::{Case, Value};
use crate::contract::{self, Iteration, Use};
use crate::kernel::argument::{ends_with_first, is_state, new_token};
use crate::pointer::Null;
use crate::region::Region;
use crate::rules::Role;

/// Above the offset of any word in a frame.
const HAS_NUMBER: u64 = 1 << 9;
const COUNTER: contract::State = contract::State::Iterator(Iteration::NUMBERS, 8);
const NUMBERS: Region = Region::Iterator(Iteration::NUMBERS);

/// Where a register points, if that is one aligned place on the stack.
fn place(state: &mut State, register: Reg, size: u32) -> Option<Local> {
    let pointer = state.get(register);
    state.local(&pointer, size).filter(|place| place.1 % 8 == 0)
}

/// The pointer in a register, with a case for each place. Compilers merge the calls on two iterators.
fn places(state: &mut State, register: Reg) -> Vec<Case> {
    let pointer = state.get(register);
    let givens = givens(&mut state.env, &pointer).into_iter();
    let constant = |offset| state.env.path.graph.constant(offset);
    (givens.map(|(case, given)| case.at(given.offset.map_or(case.offset, constant)))).collect()
}

/// The first token behind the pointer in a register, or the pointer where it is not to the stack.
pub(super) fn token(state: &mut State, register: Reg) -> Value {
    let cases = places(state, register);
    let behind = |case: Case| match state.local(&case.into(), 8) {
        Some(place) if place.1 % 8 == 0 => (case.when, state.load(place, 8)),
        _ => (case.when, case.into()),
    };
    let options: Vec<_> = cases.into_iter().map(behind).collect();
    state.env.gather(options)
}

/// The condition that each word of some state is its token.
fn holds_tokens(
    state: &mut State,
    Local(depth, start): Local,
    size: u32,
    is_wanted: impl Fn(Region) -> bool,
) -> Node {
    (0..size).step_by(8).fold(Node::TRUE, |all, word| {
        let held = state.load(Local(depth, start + i64::from(word)), 8);
        let is_token = state.env.holds(&held, |env, case| {
            let offset = env.path.apply_constant(Op::Or, case.offset, HAS_NUMBER);
            let wanted = HAS_NUMBER | u64::from(word);
            let is_in_place = env.path.compare_to(offset, Relation::Eq, wanted);
            let is_token = case.region.is_token() && is_wanted(case.region);
            env.path.and(is_token.into(), is_in_place)
        });
        state.env.path.and(all, is_token)
    })
}

impl Executor<'_> {
    /// The condition that a register points to state that a call can use in this way.
    pub(super) fn is_valid_state(
        &self,
        state: &mut State,
        register: Reg,
        kind: contract::State,
        usage: Use,
        null: Null,
    ) -> Node {
        let cases = places(state, register);
        // Only one place can be set up, or have its counter moved on.
        let needs_one = usage == Use::Created || (kind, usage) == (COUNTER, Use::Used);
        let is_wanted = |region| is_state(self.object, kind, usage, region);
        let mut all = Node::TRUE;
        for &case in &cases {
            let place = state.local(&case.into(), kind.size());
            let is_right = match place.filter(|place| place.1 % 8 == 0) {
                Some(_) if needs_one && cases.len() > 1 => Node::FALSE,
                Some(_) if usage == Use::Created => self.can_create(state, kind),
                Some(place) => holds_tokens(state, place, kind.size(), is_wanted),
                None if case.region == Region::Number && null == Null::Yes => {
                    state.env.is_at_start(case)
                }
                None => state
                    .env
                    .starts(&case.into(), |it| !it.is_token() && is_wanted(it)),
            };
            let here = state.env.path.implies(case.when, is_right);
            all = state.env.path.and(all, here);
        }
        all
    }

    /// The tokens that new state can have, each with its condition. `None` where it cannot be made.
    fn new_tokens(&self, state: &mut State, kind: contract::State) -> Vec<(Node, Option<Case>)> {
        let (originals, own) = (token(state, 1), self.outcome.graph.identity());
        let mut all = Vec::new();
        for (in_scene, scene) in self.scenes(&mut state.env) {
            for original in originals.cases() {
                let region = new_token(scene, kind, original.region).ok();
                let is_tied = ends_with_first(kind, original.region);
                let owner = if is_tied { original.owner } else { own };
                let token = region.map(|it| Case::new(it, Node::ZERO).owned_by(owner));
                all.push((state.env.path.and(in_scene, original.when), token));
            }
        }
        all
    }

    fn can_create(&self, state: &mut State, kind: contract::State) -> Node {
        let made = self.new_tokens(state, kind).into_iter();
        made.filter(|(_, token)| token.is_some())
            .fold(Node::FALSE, |any, (when, _)| state.env.path.or(any, when))
    }

    /// Sets up the state that a register points to.
    pub(super) fn create(&mut self, state: &mut State, register: Reg, kind: contract::State) {
        let Some(Local(depth, start)) = place(state, register, kind.size()) else {
            return;
        };
        let made = self.new_tokens(state, kind).into_iter();
        let mut tokens: Vec<_> = made.filter_map(|(when, it)| Some((when, it?))).collect();
        for (_, token) in tokens.iter_mut().filter(|(_, it)| it.region == NUMBERS) {
            let arguments = [2, 3].map(|register| state.number(register));
            let range = call::counter_range(&mut state.env.path, arguments);
            self.iterators.insert(token.owner, range);
            token.object = state.env.unknown();
        }
        for word in (0..kind.size()).step_by(8) {
            let offset = state.env.path.constant(word.into());
            let words = tokens
                .iter()
                .map(|&(when, it)| (when, it.at(offset).into()));
            let value = state.env.gather(words);
            state.store(Local(depth, start + i64::from(word)), value);
        }
    }

    /// Null, or a pointer to the counter of the iterator in r1, which is the start of that iterator.
    pub(super) fn next_round(&mut self, state: &mut State) -> Value {
        let (pointer, token) = (state.get(1), token(state, 1));
        let env = &mut state.env;
        let result = self.or_null(env, pointer, None);
        let null = result.case(Region::Number);
        let has_number = null.map_or(Node::TRUE, |null| env.path.graph.not(null.when));
        let offset = env.path.apply_constant(Op::Mul, has_number, HAS_NUMBER);
        let object = env.unknown();
        let advanced = |case: Case| match case.region {
            NUMBERS => Case { object, ..case }.at(offset),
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
