//! A call of a helper or a kfunc: what it changes, once its arguments have been checked.

use tnum::Relation;
use tnum_model::call::Move;
use tnum_model::graph::Node;
use tnum_model::helpers::Length;
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Op, Reg};

use super::executor::{Executor, Pending};
use super::memory::overwrite;
use super::opaque::token;
use super::outcome::GaveUp;
use super::state::State;
use super::value::Value;
use crate::contract::{Contract, Effect, Gives, Takes, Use};
use crate::kernel::lifetime::{Event, packet_move};
use crate::region::Region;
use crate::rules::Role;

/// What an argument stands for: the token of state on the stack, or else the register's value.
pub(super) fn subject(state: &mut State, contract: &Contract, register: Reg) -> Value {
    match contract.arguments.get(usize::from(register) - 1) {
        Some(Takes::State(..)) => token(state, register),
        _ => state.get(register),
    }
}

impl Executor<'_> {
    pub(super) fn call_helper(
        &mut self,
        mut state: State,
        pending: &mut Pending,
    ) -> Result<Option<State>, GaveUp> {
        let contract = (self.object.contract(self.slot())).expect("other calls are not modelled");
        let tokens: Vec<_> = contract.states().map(|it| token(&mut state, it)).collect();
        let regions = tokens.iter().flat_map(Value::cases).map(|case| case.region);
        let moves = packet_move(contract, regions).map(|(rule, _)| rule);
        let written = self.check_arguments(&mut state, contract, moves.is_some());
        self.check_sections(&mut state, contract.effect);
        let state = match (contract.callback(), contract.effect) {
            (Some(callback), _) => self.call_back(state, callback)?,
            (_, Effect::Throws) => None,
            (_, Effect::TailCall) => self.may_return(state, pending, |this, state| {
                this.move_packet(state);
                let result = this.input(&mut state.env, Role::Result, Region::Number.into());
                state.set(0, result);
            }),
            _ => Some(state),
        };
        Ok(state.and_then(|state| self.finish_call(state, contract, &written, moves)))
    }

    fn finish_call(
        &mut self,
        mut state: State,
        contract: &Contract,
        written: &[(Value, Node)],
        moves: Option<Length>,
    ) -> Option<State> {
        if let Gives::Next(_) = contract.gives {
            let iterator = token(&mut state, 1);
            state.befall_owner(Event::Stepped, &iterator);
        }
        let result = self.result(&mut state, contract)?;
        // The result may end with an argument, so it has to be in the state by then.
        state.registers()[0] = result;
        state.env.context_version = self.outcome.graph.identity();
        for (buffer, size) in written {
            overwrite(&mut state, buffer, *size);
        }
        let in_rcu = self.scenes(&mut state.env).iter().all(|(_, it)| it.in_rcu);
        for (register, takes) in contract.registers() {
            if let Takes::State(kind, Use::Created, _) = takes {
                self.create(&mut state, register, kind);
            }
            let regions = |value: Value| Vec::from_iter(value.cases().map(|case| case.region));
            let given = (takes != Takes::Anything).then(|| regions(state.get(register)));
            let mut events = given.into_iter().flatten();
            if let Some(event) = events.find_map(|region| Event::of_argument(takes, region, in_rcu))
            {
                let given = subject(&mut state, contract, register);
                state.befall_owner(event, &given);
            }
            if let Takes::Dropped { .. } = takes {
                state.befall(Event::Freed, Node::TRUE);
            }
        }
        self.change_sections(&mut state, contract.effect);
        if let Some(rule) = moves {
            let status = state.registers()[0].as_ref();
            let status = status.map_or(Node::TRUE, Value::number_case);
            self.resize_packet(&mut state, rule, status)?;
        }
        let result = state.registers()[0].take();
        state.return_with(result);
        Some(state)
    }

    /// A function may end only what it has begun, as its caller relies on its own sections.
    fn check_sections(&mut self, state: &mut State, effect: Effect) {
        let (held, relation, wanted) = match effect {
            Effect::Locks => (state.env.lock, Relation::Eq, Node::ZERO),
            Effect::Unlocks => {
                let lock = state.get(1);
                (state.env.lock, Relation::Eq, state.env.start_of(&lock))
            }
            Effect::LeavesSection { .. } => (state.env.sections, Relation::Ne, Node::ZERO),
            _ => return,
        };
        let is_right = state.env.path.compare(held, relation, wanted);
        self.require(&mut state.env, None, is_right);
    }

    /// Keeps track of the lock that is held, and of RCU sections.
    fn change_sections(&mut self, state: &mut State, effect: Effect) {
        match effect {
            Effect::Locks => {
                let lock = state.get(1);
                state.env.lock = state.env.start_of(&lock);
            }
            Effect::Unlocks => {
                state.env.lock = Node::ZERO;
                state.befall(Event::Unlocked, Node::TRUE);
            }
            Effect::EntersSection => {
                state.env.sections = state
                    .env
                    .path
                    .apply_constant(Op::Add, state.env.sections, 1);
            }
            Effect::LeavesSection { .. } => {
                let (depth, path) = (state.env.sections, &mut state.env.path);
                let is_inside = path.compare_to(depth, Relation::Ne, 0);
                state.env.sections = path.sub(depth, is_inside);
            }
            _ => {}
        }
        if let Some(event) = Event::of_leaving(effect, self.entry.may_sleep) {
            let is_inside = state.env.is_in_section();
            state.befall(event, self.outcome.graph.not(is_inside));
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
