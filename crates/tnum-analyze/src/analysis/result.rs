//! What a helper or a kfunc returns.

use tnum::Relation;
use tnum_model::graph::Node;
use tnum_model::isa::semantics::Domain;
use tnum_model::number::signed_between;

use super::env::Env;
use super::executor::Executor;
use super::helper::subject;
use super::memory::givens;
use super::state::State;
use super::value::{Case, Value};
use crate::contract::{Contract, Gives, Numbers};
use crate::kernel::Given;
use crate::kernel::result::{self, AFTER_FAULT, Life, Made, Operand};
use crate::pointer::Null;
use crate::region::Region;
use crate::rules::Role;

/// The numbers that a result depends on, each with its condition.
fn operands(state: &mut State, gives: Gives) -> Vec<(Node, Given)> {
    // Compilers merge calls that differ only in a size.
    const MOST_SIZES: usize = 8;
    let only = match result::operand(gives) {
        Some(Operand::Size(register, bits)) => {
            let size = state.number(register);
            let size = state.env.path.truncate(size, bits);
            let few = givens(&mut state.env, &size.into());
            if few.len() <= MOST_SIZES && few.iter().all(|(_, it)| it.offset.is_some()) {
                return few
                    .into_iter()
                    .map(|(case, given)| (case.when, given))
                    .collect();
            }
            let offset = Some(state.env.path.known(size).whole().least());
            Given {
                offset,
                ..Given::NONE
            }
        }
        Some(Operand::TypeId(register)) => state.given(register),
        None => Given::NONE,
    };
    vec![(Node::TRUE, only)]
}

impl Executor<'_> {
    /// The outer `None` shows that the call does not return, and the inner that r0 is not set.
    pub(super) fn result(
        &mut self,
        state: &mut State,
        contract: &Contract,
    ) -> Option<Option<Value>> {
        Some(match contract.gives {
            Gives::Nothing => None,
            Gives::Number(numbers) => Some(self.number_result(state, numbers)?.into()),
            Gives::Counter => Some(self.next_round(state)),
            _ => Some(self.pointer_result(state, contract)),
        })
    }

    fn number_result(&mut self, state: &mut State, numbers: Numbers) -> Option<Node> {
        let (range, path) = (numbers.range, &mut state.env.path);
        let number = path.graph.input(signed_between(range.min, range.max));
        let mut likely = Node::from(numbers.real.is_empty());
        for &[least, greatest] in numbers.real {
            let above = path.sub(number, path.graph.constant(least as u64));
            let is_real = path.compare_to(above, Relation::Ule, greatest.abs_diff(least));
            likely = path.or(likely, is_real);
        }
        if let Some(register) = numbers.real_limit {
            let (limit, path) = (state.low_half(register), &mut state.env.path);
            let is_within = path.compare(number, Relation::Sle, limit);
            likely = path.and(likely, is_within);
        }
        if numbers.counts_rounds {
            let (rounds, path) = (state.number(0), &mut state.env.path);
            let is_count = path.compare(number, Relation::Eq, rounds);
            let [has_failed, is_idle] = [
                path.compare_to(number, Relation::Slt, 0),
                path.compare_to(rounds, Relation::Eq, 0),
            ];
            let is_refused = path.and(has_failed, is_idle);
            likely = path.or(is_count, is_refused);
        }
        self.observe(&state.env, Role::Result, number).likely = likely;
        if let Some(register) = range.at_most {
            let (limit, path) = (state.low_half(register), &mut state.env.path);
            let is_within = path.compare(number, Relation::Sle, limit);
            path.assume(is_within)?;
            if numbers.is_never_empty {
                let [is_empty, has_no_room] =
                    [number, limit].map(|each| path.compare_to(each, Relation::Eq, 0));
                let holds = path.implies(is_empty, has_no_room);
                path.assume(holds)?;
            }
        }
        Some(number)
    }

    fn pointer_result(&mut self, state: &mut State, contract: &Contract) -> Value {
        let gives = contract.gives;
        let operands = operands(state, gives);
        let first = match contract.arguments[..] {
            [] => Case::NULL.into(),
            _ => subject(state, contract, 1),
        };
        let env = &mut state.env;
        let firsts = match result::needs_offset(gives) {
            true => self.fields(env, &first),
            false => (first.cases().map(|case| (case, env.given(case)))).collect(),
        };
        let (mut options, mut null) = (Vec::new(), Null::No);
        for (in_scene, scene) in self.scenes(env) {
            for &(case, given) in &firsts {
                for &(has_operand, operand) in &operands {
                    let when = env.path.and(in_scene, case.when);
                    let when = env.path.and(when, has_operand);
                    let Some(made) = result::made(scene, contract, given, operand) else {
                        options.push((when, self.fresh(env, AFTER_FAULT).into()));
                        continue;
                    };
                    let mut new = self.instantiate(env, made, case);
                    if gives == Gives::Reinterpreted && new.region.is_guarded() {
                        new.object = env.address(case);
                    }
                    if null == Null::No {
                        null = made.source.null;
                    }
                    options.push((when, new.into()));
                }
            }
        }
        let mut value = env.gather(options);
        if value.may_be(|region| result::may_be_copy(gives, region)) {
            let (is_copied, buffer) = (self.choice(&state.env), state.get(3));
            let is_direct = self.outcome.graph.not(is_copied);
            value = state.env.gather([(is_direct, value), (is_copied, buffer)]);
        }
        match (gives, null) {
            (Gives::Reinterpreted, _) => value,
            (Gives::Element, _) => {
                let expected = self.is_index_too_large(state, &first);
                self.or_null(&mut state.env, value, expected)
            }
            _ => self.perhaps(&mut state.env, value, null),
        }
    }

    /// A pointer to a new object, where `first` is what r1 holds.
    pub(super) fn instantiate(&self, env: &mut Env, made: Made, first: Case) -> Case {
        let mut case = self.fresh(env, made.source.region);
        if made.offset != 0 {
            case.offset = env.path.constant(made.offset.into());
        }
        case.owned_by(match made.life {
            Life::Run => Node::ZERO,
            Life::Own => self.outcome.graph.identity(),
            Life::First => first.owner,
            Life::Map => first.object,
        })
    }

    /// For a lookup in an array, the condition that it fails.
    ///
    /// A proof does not use this, since loaders resize maps. A witness has to respect it.
    fn is_index_too_large(&self, state: &mut State, maps: &Value) -> Option<Node> {
        let Region::Map(map) = maps.single()?.region else {
            return None;
        };
        let map = Some(self.object.map(map)).filter(|map| map.has_every_index())?;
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
